-- What the new views and columns mean, and the older ones whose meaning has grown.

COMMENT ON VIEW routes IS
    'One row for each truck, on a round trip or a tour. Nights stored before format 3 have none.';
COMMENT ON COLUMN routes.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN routes.truck IS
    'The truck''s number, from 1. It is unique in its plan, and a rerun numbers afresh.';
COMMENT ON COLUMN routes.truck_type IS 'Its type in the fleet table, or truck on a site with none.';
COMMENT ON COLUMN routes.stops IS
    'The DCs that it calls at, from home, each once. It then drives home.';
COMMENT ON COLUMN routes.hours IS 'From leaving home to being back, with loading and unloading.';
COMMENT ON COLUMN routes.cost IS
    'Half of each hop''s round-trip cost, times the type''s cost_factor.';
COMMENT ON COLUMN routes.home_dc IS 'The DC that it starts from and returns to.';
COMMENT ON COLUMN routes.units IS 'Units that it takes on, at all its stops.';
COMMENT ON COLUMN routes.volume_capacity IS 'The volume that it holds.';
COMMENT ON COLUMN routes.weight_capacity IS
    'The weight that it carries. Null if there was no limit.';
COMMENT ON COLUMN routes.peak_volume IS 'The most volume aboard on any hop.';
COMMENT ON COLUMN routes.peak_weight IS
    'The most weight aboard on any hop. Null if an item had no unit_weight.';
COMMENT ON COLUMN routes.volume_utilisation IS 'Peak_volume / volume_capacity, from 0 to 1.';
COMMENT ON COLUMN routes.weight_utilisation IS
    'Peak_weight / weight_capacity, from 0 to 1. Null if there was no limit.';

COMMENT ON VIEW route_stops IS
    'One row for each stop of a truck. Home is both its first stop and its last.';
COMMENT ON COLUMN route_stops.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN route_stops.truck IS 'The truck''s number, as in routes.';
COMMENT ON COLUMN route_stops.stop IS 'The stop''s place on the route, from 1.';
COMMENT ON COLUMN route_stops.dc IS 'The DC where it stops.';
COMMENT ON COLUMN route_stops.dc_name IS 'The DC''s name on the night.';
COMMENT ON COLUMN route_stops.hours_from_departure IS
    'Half the round-trip hours of each hop so far: 0 at the first stop, and the route''s hours at the last.';
COMMENT ON COLUMN route_stops.next_dc IS 'Where it drives next. Null at the last stop.';
COMMENT ON COLUMN route_stops.units_off IS 'Units unloaded here.';
COMMENT ON COLUMN route_stops.units_on IS 'Units loaded here.';
COMMENT ON COLUMN route_stops.units_aboard IS 'Units aboard as it leaves.';
COMMENT ON COLUMN route_stops.volume_aboard IS 'Their volume.';
COMMENT ON COLUMN route_stops.weight_aboard IS 'Their weight. Null if an item had no unit_weight.';
COMMENT ON COLUMN route_stops.volume_utilisation IS
    'The share of the truck''s volume in use as it leaves, from 0 to 1.';
COMMENT ON COLUMN route_stops.weight_utilisation IS
    'The share of its weight limit in use as it leaves. Null if there was no limit.';

COMMENT ON VIEW loads IS
    'One row for each SKU that a truck carries on a leg. Quantities add up to shipments. Nights stored before format 3 have none.';
COMMENT ON COLUMN loads.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN loads.truck IS 'The truck''s number, as in routes.';
COMMENT ON COLUMN loads.from_dc IS 'The DC where the goods go on.';
COMMENT ON COLUMN loads.to_dc IS 'The DC where they come off.';
COMMENT ON COLUMN loads.sku IS 'The item.';
COMMENT ON COLUMN loads.quantity IS 'Units on this truck.';
COMMENT ON COLUMN loads.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN loads.case_pack IS 'Units in a case on the night. 1 if the item had none.';
COMMENT ON COLUMN loads.cases IS 'Whole cases on this truck.';
COMMENT ON COLUMN loads.volume IS 'The volume of the goods.';
COMMENT ON COLUMN loads.weight IS 'The weight of the goods. Null if the item had no unit_weight.';
COMMENT ON COLUMN loads.value IS 'Units times the night''s unit price.';
COMMENT ON COLUMN loads.transfer_order IS
    'The leg''s id, as in shipments. Several trucks may share one.';
COMMENT ON COLUMN loads.on_stop IS 'The stop where the goods go on, as in route_stops.';
COMMENT ON COLUMN loads.off_stop IS 'The stop where they come off.';

COMMENT ON VIEW fleet IS 'One row for each type of truck that a DC had on the night.';
COMMENT ON COLUMN fleet.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN fleet.dc IS 'The trucks'' home.';
COMMENT ON COLUMN fleet.truck_type IS 'The type''s name, or truck on a site with no fleet table.';
COMMENT ON COLUMN fleet.volume IS 'What one truck holds.';
COMMENT ON COLUMN fleet.weight IS 'What one truck carries. Null if there was no limit.';
COMMENT ON COLUMN fleet.cost_factor IS 'Multiplies the cost of its routes.';
COMMENT ON COLUMN fleet.max_trucks IS 'How many the DC had. Null if there was no limit.';
COMMENT ON COLUMN fleet.trucks IS 'How many the plan sends, on round trips and tours.';

COMMENT ON VIEW unusual IS 'One row for each figure that was far from those of the nights before.';
COMMENT ON COLUMN unusual.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN unusual.dc IS 'The DC. Null for the whole night.';
COMMENT ON COLUMN unusual.measure IS
    'One of order_lines, units_ordered, stocked_positions, units_in_stock and repeated_order_lines.';
COMMENT ON COLUMN unusual.value IS 'The night''s figure.';
COMMENT ON COLUMN unusual.usual_low IS 'The least that is usual.';
COMMENT ON COLUMN unusual.usual_high IS 'The most that is usual.';
COMMENT ON COLUMN unusual.message IS 'The finding as a sentence.';

COMMENT ON VIEW overrides IS
    'One row for each of the dispatcher''s instructions that was in force on the night.';
COMMENT ON COLUMN overrides.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN overrides.action IS 'close, hold or send.';
COMMENT ON COLUMN overrides.dc IS
    'The DC that is closed, holds or sends. Null for a hold at every DC.';
COMMENT ON COLUMN overrides.to_dc IS 'The other end of the closed lane, or the DC that is sent to.';
COMMENT ON COLUMN overrides.sku IS 'The item that is held or sent.';
COMMENT ON COLUMN overrides.quantity IS 'The least units to send.';
COMMENT ON COLUMN overrides.from_date IS 'Its first night. Null if open-ended.';
COMMENT ON COLUMN overrides.to_date IS 'Its last night. Null if open-ended.';
COMMENT ON COLUMN overrides.note IS 'Why, in the dispatcher''s words.';
COMMENT ON COLUMN overrides.file IS 'The file that held it.';
COMMENT ON COLUMN overrides.line IS 'Its line, as an editor counts.';

COMMENT ON VIEW truck_changes IS
    'For a night whose released plan was replaced: one row for each truck of either plan. Trucks are matched by route and type, then by their loads.';
COMMENT ON COLUMN truck_changes.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN truck_changes.truck IS 'Its number now. Null if it is cancelled.';
COMMENT ON COLUMN truck_changes.released_truck IS
    'Its number in the released plan. Null if it is added.';
COMMENT ON COLUMN truck_changes.change IS
    'added, cancelled, reloaded or unchanged. An unchanged truck may have a new number.';
COMMENT ON COLUMN truck_changes.truck_type IS 'Its type.';
COMMENT ON COLUMN truck_changes.stops IS 'Its DCs, from home.';
COMMENT ON COLUMN truck_changes.units_added IS 'Units that it carries now, and did not.';
COMMENT ON COLUMN truck_changes.units_removed IS 'Units that it carried, and no longer does.';

COMMENT ON VIEW load_changes IS
    'For a night whose released plan was replaced: one row for each SKU on a truck whose quantity differs. If that plan is older than format 3, a row is a whole leg''s and names no truck.';
COMMENT ON COLUMN load_changes.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN load_changes.truck IS 'The truck''s number now. Null if it is cancelled.';
COMMENT ON COLUMN load_changes.released_truck IS
    'Its number in the released plan. Null if it is added.';
COMMENT ON COLUMN load_changes.from_dc IS 'The DC where the goods go on.';
COMMENT ON COLUMN load_changes.to_dc IS 'The DC where they come off.';
COMMENT ON COLUMN load_changes.sku IS 'The item.';
COMMENT ON COLUMN load_changes.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN load_changes.released_quantity IS 'Units in the released plan, or 0.';
COMMENT ON COLUMN load_changes.quantity IS 'Units now, or 0.';

COMMENT ON VIEW run_routes IS
    'The trucks of every published run, tours too, including plans that a rerun replaced.';
COMMENT ON COLUMN run_routes.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN run_routes.run_id IS 'The run, as in runs.';
COMMENT ON COLUMN run_routes.is_current IS 'Whether this run''s plan is the night''s current one.';
COMMENT ON COLUMN run_routes.truck IS
    'The truck''s number, from 1. It is unique in its plan, and a rerun numbers afresh.';
COMMENT ON COLUMN run_routes.truck_type IS
    'Its type in the fleet table, or truck on a site with none.';
COMMENT ON COLUMN run_routes.stops IS
    'The DCs that it calls at, from home, each once. It then drives home.';
COMMENT ON COLUMN run_routes.hours IS
    'From leaving home to being back, with loading and unloading.';
COMMENT ON COLUMN run_routes.cost IS
    'Half of each hop''s round-trip cost, times the type''s cost_factor.';

COMMENT ON VIEW run_loads IS
    'The loads of every published run, including plans that a rerun replaced.';
COMMENT ON COLUMN run_loads.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN run_loads.run_id IS 'The run, as in runs.';
COMMENT ON COLUMN run_loads.is_current IS 'Whether this run''s plan is the night''s current one.';
COMMENT ON COLUMN run_loads.truck IS 'The truck''s number, as in run_routes.';
COMMENT ON COLUMN run_loads.from_dc IS 'The DC where the goods go on.';
COMMENT ON COLUMN run_loads.to_dc IS 'The DC where they come off.';
COMMENT ON COLUMN run_loads.sku IS 'The item.';
COMMENT ON COLUMN run_loads.quantity IS 'Units on this truck.';

COMMENT ON COLUMN kpis.trucking_cost IS 'The cost of all routes.';
COMMENT ON COLUMN kpis.savings IS
    'Baseline cost less operating cost: the gain over sending nothing that night. A lent unit may be missed before the next delivery, so the lasting gain can be smaller: crossfill simulate measures it.';
COMMENT ON COLUMN kpis.trucks IS 'Trucks on the road, on round trips and tours.';
COMMENT ON COLUMN kpis.truck_volume IS
    'What one truck held that night. Null with a fleet table: see fleet.';
COMMENT ON COLUMN kpis.truck_weight IS
    'What one truck carried that night. Null if there was no limit, or a fleet table.';
COMMENT ON COLUMN kpis.tours IS 'Those of the trucks that call at more than two DCs.';
COMMENT ON COLUMN kpis.released_at IS
    'When the plan was handed to the docks, in UTC. Null while it is a draft.';
COMMENT ON COLUMN kpis.replaced_run_id IS
    'The run whose released plan this one replaced: see truck_changes. Null if there was none, or it had been pruned.';
COMMENT ON COLUMN kpis.why_empty IS 'Why no truck runs, as a sentence. Null if one does.';
COMMENT ON COLUMN kpis.is_pruned IS 'Whether crossfill prune has dropped the night''s detail.';

COMMENT ON COLUMN dc_kpis.trucks IS 'Trucks whose home it is, on round trips and tours.';
COMMENT ON COLUMN dc_kpis.trucking_cost IS
    'Half the cost of each hop that starts or ends here, whoever sends the truck.';
COMMENT ON COLUMN dc_kpis.savings IS
    'Baseline cost less operating cost: the gain over sending nothing that night.';

COMMENT ON COLUMN region_kpis.trucks IS
    'Trucks whose home is in this region, on round trips and tours.';
COMMENT ON COLUMN region_kpis.savings IS
    'Baseline cost less operating cost: the gain over sending nothing that night.';

COMMENT ON VIEW shipments IS
    'One row for each SKU on a leg, from the DC that ships it to the DC that receives it. On a tour, these two need no lane.';

COMMENT ON VIEW trucks IS
    'One row for each lane with round trips, which may be loaded both ways. Tours are not counted: routes has every truck.';
COMMENT ON COLUMN trucks.round_trip_cost IS
    'The cost of one round trip on the night, before any cost_factor.';
COMMENT ON COLUMN trucks.trucking_cost IS
    'The cost of these round trips, each at its type''s cost_factor.';

COMMENT ON VIEW lane_loads IS
    'One row for each direction of a lane that a truck drives, even empty, on a round trip or a tour. Goods count on every hop that they ride.';
COMMENT ON COLUMN lane_loads.from_dc IS 'The DC that the trucks leave.';
COMMENT ON COLUMN lane_loads.to_dc IS 'Their next stop.';
COMMENT ON COLUMN lane_loads.trucks IS
    'Trucks that drive this way. Each drives several hops, so sum trucks_sent instead.';
COMMENT ON COLUMN lane_loads.trucks_sent IS 'Those of them whose home is from_dc.';
COMMENT ON COLUMN lane_loads.skus IS 'The number of SKUs aboard.';
COMMENT ON COLUMN lane_loads.units IS 'Units aboard, including those that a tour carries further.';
COMMENT ON COLUMN lane_loads.round_trip_cost IS
    'The cost of one round trip on the night, before any cost_factor.';
COMMENT ON COLUMN lane_loads.trucking_cost IS
    'The cost of these hops: half a round trip each, times the type''s cost_factor.';
COMMENT ON COLUMN lane_loads.tours IS 'Those of the trucks that call at more than two DCs.';

COMMENT ON COLUMN positions.replenishment IS
    'Units to order: order_up_to - surplus_after + shortage_after - on_order, at least 0.';
COMMENT ON COLUMN positions.on_order IS
    'Units already coming from the supplier. Null for nights stored before format 3.';

COMMENT ON COLUMN shortage_reasons.reason IS
    'One of no_surplus, other_region, went_elsewhere, no_lane, override, protected, less_than_case, too_big, trucks_full, truck_limit, not_worth_handling, not_worth_truck, frozen, planner_stopped and not_recorded.';

COMMENT ON COLUMN runs.savings IS
    'Baseline cost less operating cost: the gain over sending nothing that night.';
COMMENT ON COLUMN runs.released_at IS
    'When its plan was handed to the docks, in UTC. Null if it never was.';

COMMENT ON COLUMN run_parts.has_tours IS
    'Whether routes of more than two stops were open to it. Its bound is then weaker.';

COMMENT ON VIEW run_trucks IS
    'The round trips of every published run, including plans that a rerun replaced. Tours are not counted: run_routes has every truck.';
