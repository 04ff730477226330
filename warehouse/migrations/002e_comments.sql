-- What each view and column means. docs/views.md is generated from these.

COMMENT ON VIEW kpis IS
    'One row for each night: what its current plan costs and earns.';
COMMENT ON COLUMN kpis.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN kpis.trucking_cost IS 'Round trips times their cost.';
COMMENT ON COLUMN kpis.handling_cost IS 'Units on every leg times handling_per_unit.';
COMMENT ON COLUMN kpis.shortage_cost IS
    'Units still short times unit_price, shortage_rate and shortage_rate_multiplier.';
COMMENT ON COLUMN kpis.holding_cost IS
    'A day''s cost of holding the stock on hand. No plan changes it.';
COMMENT ON COLUMN kpis.operating_cost IS 'Trucking + handling + shortage: what a plan can change.';
COMMENT ON COLUMN kpis.total_cost IS 'Operating + holding.';
COMMENT ON COLUMN kpis.baseline_cost IS 'The operating cost with no trucks.';
COMMENT ON COLUMN kpis.savings IS 'Baseline cost less operating cost.';
COMMENT ON COLUMN kpis.lower_bound IS 'A proven floor under the operating cost of any plan.';
COMMENT ON COLUMN kpis.gap IS
    'The most that a better plan could save, as a share of operating_cost: 0.01 is 1%.';
COMMENT ON COLUMN kpis.item_fill_rate_before IS
    'Units supplied / units ordered, with no trucks. 1 if none were ordered.';
COMMENT ON COLUMN kpis.item_fill_rate_after IS 'Units supplied / units ordered, with the plan.';
COMMENT ON COLUMN kpis.order_fill_rate_before IS
    'Orders supplied in full / orders, with no trucks. Null without order_id.';
COMMENT ON COLUMN kpis.order_fill_rate_after IS
    'Orders supplied in full / orders, with the plan. Null without order_id.';
COMMENT ON COLUMN kpis.trucks IS 'Round trips on all lanes.';
COMMENT ON COLUMN kpis.units_shipped IS 'Units moved, counted on every leg.';
COMMENT ON COLUMN kpis.demand IS 'Units ordered, net of returns.';
COMMENT ON COLUMN kpis.shortage_before IS 'Units short with no trucks.';
COMMENT ON COLUMN kpis.shortage_after IS 'Units still short with the plan.';
COMMENT ON COLUMN kpis.truck_volume IS 'What one truck held that night.';
COMMENT ON COLUMN kpis.truck_weight IS
    'What one truck carried that night. Null if there was no limit.';
COMMENT ON COLUMN kpis.rejected_rows IS 'The number of input rows that were set aside.';
COMMENT ON COLUMN kpis.warnings IS 'The run''s warnings, as a list.';
COMMENT ON COLUMN kpis.site_name IS 'The name of the site.';
COMMENT ON COLUMN kpis.run_id IS 'The run that made the current plan.';
COMMENT ON COLUMN kpis.published_at IS 'When the plan entered the warehouse, in UTC.';

COMMENT ON VIEW dc_kpis IS
    'One row for each DC on a night, idle ones too. Units, trucks and costs add up to kpis. A DC that only gives has negative savings.';
COMMENT ON COLUMN dc_kpis.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN dc_kpis.dc IS 'The distribution center.';
COMMENT ON COLUMN dc_kpis.dc_name IS 'The DC''s name on the night.';
COMMENT ON COLUMN dc_kpis.region IS 'The DC''s region on the night. Null if it had none.';
COMMENT ON COLUMN dc_kpis.latitude IS 'Degrees north.';
COMMENT ON COLUMN dc_kpis.longitude IS 'Degrees east.';
COMMENT ON COLUMN dc_kpis.frozen IS
    'Whether it could neither ship nor receive, for a fault in its extracts: see kpis.warnings.';
COMMENT ON COLUMN dc_kpis.trucks IS 'Round trips that start at this DC.';
COMMENT ON COLUMN dc_kpis.demand IS 'Units ordered, net of returns.';
COMMENT ON COLUMN dc_kpis.shortage_before IS 'Units short with no trucks.';
COMMENT ON COLUMN dc_kpis.shortage_after IS 'Units still short with the plan.';
COMMENT ON COLUMN dc_kpis.shipped IS
    'Units sent to other DCs, including those sent as the middle of a chain.';
COMMENT ON COLUMN dc_kpis.received IS
    'Units received from other DCs, including those that replace what it sent in a chain.';
COMMENT ON COLUMN dc_kpis.trucking_cost IS
    'Half the cost of the trucks on each of its lanes, whichever end sends them.';
COMMENT ON COLUMN dc_kpis.handling_cost IS 'Handling of the units that it ships.';
COMMENT ON COLUMN dc_kpis.shortage_cost IS
    'Units still short times unit_price, shortage_rate and shortage_rate_multiplier.';
COMMENT ON COLUMN dc_kpis.holding_cost IS
    'A day''s cost of holding the stock on hand. No plan changes it.';
COMMENT ON COLUMN dc_kpis.operating_cost IS
    'Trucking + handling + shortage: what a plan can change.';
COMMENT ON COLUMN dc_kpis.total_cost IS 'Operating + holding.';
COMMENT ON COLUMN dc_kpis.baseline_cost IS 'The operating cost with no trucks.';
COMMENT ON COLUMN dc_kpis.savings IS 'Baseline cost less operating cost.';
COMMENT ON COLUMN dc_kpis.item_fill_rate_before IS
    'Units supplied / units ordered, with no trucks. 1 if none were ordered.';
COMMENT ON COLUMN dc_kpis.item_fill_rate_after IS 'Units supplied / units ordered, with the plan.';

COMMENT ON VIEW region_kpis IS
    'One row for each region on a night: the sum of its DCs in dc_kpis.';
COMMENT ON COLUMN region_kpis.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN region_kpis.region IS 'The region. Null for the DCs that had none.';
COMMENT ON COLUMN region_kpis.dcs IS 'The number of DCs.';
COMMENT ON COLUMN region_kpis.trucks IS 'Round trips that start in this region.';
COMMENT ON COLUMN region_kpis.demand IS 'Units ordered, net of returns.';
COMMENT ON COLUMN region_kpis.shortage_before IS 'Units short with no trucks.';
COMMENT ON COLUMN region_kpis.shortage_after IS 'Units still short with the plan.';
COMMENT ON COLUMN region_kpis.shipped IS
    'Units that its DCs sent, within the region or out of it, counted on every leg.';
COMMENT ON COLUMN region_kpis.received IS 'Units that its DCs received, counted on every leg.';
COMMENT ON COLUMN region_kpis.trucking_cost IS
    'The cost of its trucks. A lane between regions counts half in each.';
COMMENT ON COLUMN region_kpis.handling_cost IS 'Handling of the units that its DCs ship.';
COMMENT ON COLUMN region_kpis.shortage_cost IS
    'Units still short times unit_price, shortage_rate and shortage_rate_multiplier.';
COMMENT ON COLUMN region_kpis.holding_cost IS
    'A day''s cost of holding the stock on hand. No plan changes it.';
COMMENT ON COLUMN region_kpis.operating_cost IS
    'Trucking + handling + shortage: what a plan can change.';
COMMENT ON COLUMN region_kpis.total_cost IS 'Operating + holding.';
COMMENT ON COLUMN region_kpis.baseline_cost IS 'The operating cost with no trucks.';
COMMENT ON COLUMN region_kpis.savings IS 'Baseline cost less operating cost.';
COMMENT ON COLUMN region_kpis.item_fill_rate_before IS
    'Units supplied / units ordered, with no trucks. 1 if none were ordered.';
COMMENT ON COLUMN region_kpis.item_fill_rate_after IS
    'Units supplied / units ordered, with the plan.';

COMMENT ON VIEW shipments IS
    'One row for each SKU on a leg, which is one direction of a lane.';
COMMENT ON COLUMN shipments.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN shipments.from_dc IS 'The DC that ships.';
COMMENT ON COLUMN shipments.to_dc IS 'The DC that receives.';
COMMENT ON COLUMN shipments.sku IS 'The item.';
COMMENT ON COLUMN shipments.quantity IS 'Units moved.';
COMMENT ON COLUMN shipments.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN shipments.case_pack IS 'Units in a case on the night. 1 if the item had none.';
COMMENT ON COLUMN shipments.cases IS 'Whole cases moved.';
COMMENT ON COLUMN shipments.volume IS 'The volume of the goods.';
COMMENT ON COLUMN shipments.weight IS
    'The weight of the goods. Null if an item had no unit_weight.';
COMMENT ON COLUMN shipments.value IS 'Units times the night''s unit price.';
COMMENT ON COLUMN shipments.transfer_order IS
    'The leg''s id. It follows from the date and the two DCs, so a rerun keeps it.';
COMMENT ON COLUMN shipments.transfer_order_version IS
    'A checksum of the leg''s SKUs and quantities. It changes when a rerun changes the leg.';

COMMENT ON VIEW trucks IS
    'One row for each lane in use. Each truck makes a round trip and may be loaded both ways.';
COMMENT ON COLUMN trucks.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN trucks.dc_a IS 'The end of the lane that comes first as text.';
COMMENT ON COLUMN trucks.dc_b IS 'The other end.';
COMMENT ON COLUMN trucks.trucks IS 'Round trips on the lane.';
COMMENT ON COLUMN trucks.trucks_from_a IS 'Round trips that start at dc_a.';
COMMENT ON COLUMN trucks.trucks_from_b IS 'Round trips that start at dc_b.';
COMMENT ON COLUMN trucks.round_trip_hours IS
    'The time of one round trip, with loading and unloading.';
COMMENT ON COLUMN trucks.round_trip_cost IS 'The cost of one round trip on the night.';
COMMENT ON COLUMN trucks.trucking_cost IS 'Round trips times their cost.';

COMMENT ON VIEW lane_loads IS
    'Two rows for each lane in use, one for each direction, even if the trucks run empty that way.';
COMMENT ON COLUMN lane_loads.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN lane_loads.from_dc IS 'The DC that ships.';
COMMENT ON COLUMN lane_loads.to_dc IS 'The DC that receives.';
COMMENT ON COLUMN lane_loads.trucks IS
    'Round trips on the lane. Both directions show the same trucks, so sum trucks_sent instead.';
COMMENT ON COLUMN lane_loads.trucks_sent IS 'Round trips that start at from_dc.';
COMMENT ON COLUMN lane_loads.skus IS 'The number of SKUs moved in this direction.';
COMMENT ON COLUMN lane_loads.units IS 'Units moved in this direction.';
COMMENT ON COLUMN lane_loads.volume IS 'The volume of the goods.';
COMMENT ON COLUMN lane_loads.weight IS
    'The weight of the goods. Null if an item had no unit_weight.';
COMMENT ON COLUMN lane_loads.volume_capacity IS 'The volume that the trucks hold.';
COMMENT ON COLUMN lane_loads.weight_capacity IS
    'The weight that the trucks carry. Null if there was no limit.';
COMMENT ON COLUMN lane_loads.volume_utilisation IS 'Volume / volume_capacity, from 0 to 1.';
COMMENT ON COLUMN lane_loads.weight_utilisation IS
    'Weight / weight_capacity, from 0 to 1. Null if there was no limit.';
COMMENT ON COLUMN lane_loads.round_trip_hours IS
    'The time of one round trip, with loading and unloading.';
COMMENT ON COLUMN lane_loads.round_trip_cost IS 'The cost of one round trip on the night.';
COMMENT ON COLUMN lane_loads.trucking_cost IS
    'Half the cost of the lane''s trucks, so that both directions add up to it.';

COMMENT ON VIEW positions IS
    'One row for each SKU at a DC that has an inventory row, an order or a shipment.';
COMMENT ON COLUMN positions.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN positions.dc IS 'The distribution center. dc_kpis has its name on the night.';
COMMENT ON COLUMN positions.sku IS 'The item.';
COMMENT ON COLUMN positions.on_hand IS 'Stock before the day''s orders are taken from it.';
COMMENT ON COLUMN positions.demand IS 'Units ordered, net of returns.';
COMMENT ON COLUMN positions.surplus_before IS 'Units left over with no trucks.';
COMMENT ON COLUMN positions.shortage_before IS 'Units short with no trucks.';
COMMENT ON COLUMN positions.surplus_after IS 'Units left over with the plan.';
COMMENT ON COLUMN positions.shortage_after IS 'Units still short with the plan.';
COMMENT ON COLUMN positions.replenishment IS
    'Units to order: order_up_to - surplus_after + shortage_after, at least 0.';
COMMENT ON COLUMN positions.shipped IS
    'Units sent to other DCs, including those sent as the middle of a chain.';
COMMENT ON COLUMN positions.received IS
    'Units received from other DCs, including those that replace what it sent in a chain.';
COMMENT ON COLUMN positions.protected IS 'Surplus that the DC keeps for itself.';
COMMENT ON COLUMN positions.order_up_to IS 'The level that the supplier replenishes to.';
COMMENT ON COLUMN positions.frozen IS
    'Whether it could neither ship nor receive, for a fault in the extracts: see rejected_rows and kpis.warnings.';
COMMENT ON COLUMN positions.region IS 'The DC''s region on the night. Null if it had none.';
COMMENT ON COLUMN positions.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN positions.unit_price IS 'The price of a unit on the night.';
COMMENT ON COLUMN positions.shortage_cost IS
    'Units still short times unit_price, shortage_rate and shortage_rate_multiplier.';

COMMENT ON VIEW replenishment_orders IS
    'One row for each SKU that a DC orders from the supplier for the next day.';
COMMENT ON COLUMN replenishment_orders.business_date IS
    'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN replenishment_orders.dc IS
    'The distribution center. dc_kpis has its name on the night.';
COMMENT ON COLUMN replenishment_orders.sku IS 'The item.';
COMMENT ON COLUMN replenishment_orders.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN replenishment_orders.quantity IS 'Units to order: the position''s replenishment.';
COMMENT ON COLUMN replenishment_orders.value IS 'Units times the night''s unit price.';

COMMENT ON VIEW chains IS
    'One row for each leg of a chain, which leads from a surplus to the DC that keeps the units. A direct transfer is a chain of one leg. Quantities add up to shipments.';
COMMENT ON COLUMN chains.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN chains.sku IS 'The item.';
COMMENT ON COLUMN chains.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN chains.chain IS
    'The chain''s number within the night. Null if the night''s chains were not recorded.';
COMMENT ON COLUMN chains.origin_dc IS 'The DC whose surplus pays for the chain.';
COMMENT ON COLUMN chains.destination_dc IS 'The DC that keeps the units.';
COMMENT ON COLUMN chains.legs IS 'The number of legs in the chain.';
COMMENT ON COLUMN chains.leg IS 'This leg''s place in the chain, from 1.';
COMMENT ON COLUMN chains.from_dc IS 'The DC that ships.';
COMMENT ON COLUMN chains.to_dc IS 'The DC that receives.';
COMMENT ON COLUMN chains.quantity IS
    'Units that the chain moves, the same on each of its legs. Take leg = 1 to count them once.';
COMMENT ON COLUMN chains.shortage_filled IS
    'Units of shortage filled, on the last leg, and 0 on others. The rest of a case becomes surplus.';

COMMENT ON VIEW shortage_reasons IS
    'One row for each reason why a position is still short. Units add up to its shortage_after.';
COMMENT ON COLUMN shortage_reasons.business_date IS
    'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN shortage_reasons.dc IS
    'The distribution center. dc_kpis has its name on the night.';
COMMENT ON COLUMN shortage_reasons.sku IS 'The item.';
COMMENT ON COLUMN shortage_reasons.item_name IS 'The item''s name on the night.';
COMMENT ON COLUMN shortage_reasons.region IS 'The DC''s region on the night. Null if it had none.';
COMMENT ON COLUMN shortage_reasons.reason IS
    'One of no_surplus, other_region, went_elsewhere, no_lane, protected, less_than_case, too_big, trucks_full, truck_limit, not_worth_handling, not_worth_truck, frozen, planner_stopped and not_recorded.';
COMMENT ON COLUMN shortage_reasons.explanation IS 'The reason as a sentence.';
COMMENT ON COLUMN shortage_reasons.units IS 'Units short for this reason.';
COMMENT ON COLUMN shortage_reasons.shortage_cost IS
    'Units still short times unit_price, shortage_rate and shortage_rate_multiplier.';

COMMENT ON VIEW rejected_rows IS
    'One row for each input row that was set aside.';
COMMENT ON COLUMN rejected_rows.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN rejected_rows.file IS 'The file that held the row.';
COMMENT ON COLUMN rejected_rows.line IS 'Its line, as an editor counts.';
COMMENT ON COLUMN rejected_rows.reason IS 'What was wrong with it.';

COMMENT ON VIEW runs IS
    'One row for each attempt at a night, failed ones too.';
COMMENT ON COLUMN runs.business_date IS
    'The night that was attempted. Null if the run ended before that was known.';
COMMENT ON COLUMN runs.run_id IS 'The run''s unique id.';
COMMENT ON COLUMN runs.status IS
    'running, succeeded, failed, cancelled or crashed. A replaced run stays succeeded.';
COMMENT ON COLUMN runs.error IS 'Why the run did not publish.';
COMMENT ON COLUMN runs.is_current IS 'Whether this run''s plan is the night''s current one.';
COMMENT ON COLUMN runs.site_name IS 'The name of the site.';
COMMENT ON COLUMN runs.started_at IS 'When the run began, in UTC.';
COMMENT ON COLUMN runs.finished_at IS
    'When its plan was ready or it failed, in UTC. Null if running or crashed.';
COMMENT ON COLUMN runs.operating_cost IS 'Trucking + handling + shortage: what a plan can change.';
COMMENT ON COLUMN runs.savings IS 'Baseline cost less operating cost.';
COMMENT ON COLUMN runs.gap IS
    'The most that a better plan could save, as a share of operating_cost: 0.01 is 1%.';
COMMENT ON COLUMN runs.warnings IS 'The run''s warnings, as a list. Null unless it published.';
COMMENT ON COLUMN runs.settings IS 'Every setting that the run used, as JSON.';
COMMENT ON COLUMN runs.file_hashes IS
    'The SHA-256 of each file read, by its path in the site, as JSON.';
COMMENT ON COLUMN runs.crossfill_version IS 'The release that ran.';
COMMENT ON COLUMN runs.host IS 'The machine that it ran on.';
COMMENT ON COLUMN runs.process_id IS 'Its process on that machine.';

COMMENT ON VIEW run_parts IS
    'One row for each part of the network that a published run planned on its own.';
COMMENT ON COLUMN run_parts.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN run_parts.run_id IS 'The run, as in runs.';
COMMENT ON COLUMN run_parts.is_current IS 'Whether this run''s plan is the night''s current one.';
COMMENT ON COLUMN run_parts.part IS
    'The part''s region, with one of its DCs if the region falls into several parts.';
COMMENT ON COLUMN run_parts.dcs IS 'The number of DCs.';
COMMENT ON COLUMN run_parts.skus IS 'The number of SKUs.';
COMMENT ON COLUMN run_parts.status IS
    'optimal (within the target gap), time_limit, or stalled (nothing left to try).';
COMMENT ON COLUMN run_parts.operating_cost IS
    'The part''s share of the operating cost. Shortages that no part holds make up the rest.';
COMMENT ON COLUMN run_parts.lower_bound IS 'A proven floor under the part''s operating cost.';
COMMENT ON COLUMN run_parts.seconds IS 'Time spent planning it.';
COMMENT ON COLUMN run_parts.solver_fault IS 'What happened to CBC, if it crashed or hung.';

COMMENT ON VIEW run_trucks IS
    'The trucks of every published run, including plans that a rerun replaced.';
COMMENT ON COLUMN run_trucks.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN run_trucks.run_id IS 'The run, as in runs.';
COMMENT ON COLUMN run_trucks.is_current IS 'Whether this run''s plan is the night''s current one.';
COMMENT ON COLUMN run_trucks.dc_a IS 'The end of the lane that comes first as text.';
COMMENT ON COLUMN run_trucks.dc_b IS 'The other end.';
COMMENT ON COLUMN run_trucks.trucks IS 'Round trips on the lane.';
COMMENT ON COLUMN run_trucks.trucks_from_a IS 'Round trips that start at dc_a.';
COMMENT ON COLUMN run_trucks.trucks_from_b IS 'Round trips that start at dc_b.';

COMMENT ON VIEW run_shipments IS
    'The shipments of every published run, including plans that a rerun replaced.';
COMMENT ON COLUMN run_shipments.business_date IS 'The day whose orders the night''s trucks serve.';
COMMENT ON COLUMN run_shipments.run_id IS 'The run, as in runs.';
COMMENT ON COLUMN run_shipments.is_current IS
    'Whether this run''s plan is the night''s current one.';
COMMENT ON COLUMN run_shipments.from_dc IS 'The DC that ships.';
COMMENT ON COLUMN run_shipments.to_dc IS 'The DC that receives.';
COMMENT ON COLUMN run_shipments.sku IS 'The item.';
COMMENT ON COLUMN run_shipments.quantity IS 'Units moved.';
