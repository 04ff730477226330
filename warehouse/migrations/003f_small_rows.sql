-- DuckDB writes a whole block for each table that a night adds to, however few its rows. So these
-- small tables share one, and each is read through a view of its name.

CREATE TABLE _crossfill.small_rows AS
SELECT 'parts' AS kind, * FROM _crossfill.parts
UNION ALL BY NAME SELECT 'trucks' AS kind, * FROM _crossfill.trucks
UNION ALL BY NAME SELECT 'dcs' AS kind, * FROM _crossfill.dcs
UNION ALL BY NAME SELECT 'lanes' AS kind, * FROM _crossfill.lanes
UNION ALL BY NAME SELECT 'fleet' AS kind, * FROM _crossfill.fleet
UNION ALL BY NAME SELECT 'stops' AS kind, * FROM _crossfill.stops
UNION ALL BY NAME SELECT 'order_totals' AS kind, * FROM _crossfill.order_totals
UNION ALL BY NAME SELECT 'dc_totals' AS kind, * FROM _crossfill.dc_totals
UNION ALL BY NAME SELECT 'explained_plans' AS kind, * FROM _crossfill.explained_plans
ORDER BY plan_id, kind;

DROP TABLE _crossfill.parts;
CREATE VIEW _crossfill.parts AS
SELECT
    plan_id, part, dcs, skus, status, operating_cost, lower_bound, seconds, solver_fault, has_tours
FROM _crossfill.small_rows WHERE kind = 'parts';

DROP TABLE _crossfill.trucks;
CREATE VIEW _crossfill.trucks AS
SELECT plan_id, dc_a, dc_b, trucks, trucks_from_a, trucks_from_b
FROM _crossfill.small_rows WHERE kind = 'trucks';

DROP TABLE _crossfill.dcs;
CREATE VIEW _crossfill.dcs AS
SELECT plan_id, dc, dc_name, region, latitude, longitude, max_trucks, frozen
FROM _crossfill.small_rows WHERE kind = 'dcs';

DROP TABLE _crossfill.lanes;
CREATE VIEW _crossfill.lanes AS
SELECT plan_id, dc_a, dc_b, round_trip_hours, round_trip_cost, max_trucks, days
FROM _crossfill.small_rows WHERE kind = 'lanes';

DROP TABLE _crossfill.fleet;
CREATE VIEW _crossfill.fleet AS
SELECT plan_id, dc, truck_type, volume, weight, cost_factor, max_trucks
FROM _crossfill.small_rows WHERE kind = 'fleet';

DROP TABLE _crossfill.stops;
CREATE VIEW _crossfill.stops AS
SELECT
    plan_id, truck, stop, dc, next_dc, hours_from_departure, hop_cost, units_off, units_on,
    units_aboard, volume_aboard, weight_aboard
FROM _crossfill.small_rows WHERE kind = 'stops';

DROP TABLE _crossfill.order_totals;
CREATE VIEW _crossfill.order_totals AS
SELECT plan_id, dc, order_lines, fingerprint
FROM _crossfill.small_rows WHERE kind = 'order_totals';

DROP TABLE _crossfill.dc_totals;
CREATE VIEW _crossfill.dc_totals AS
SELECT
    plan_id, dc, trucks, on_hand, stocked_positions, ordered_positions, demand, shortage_before,
    shortage_after, shipped, received, trucking_cost, baseline_cost, shortage_cost, stock_value
FROM _crossfill.small_rows WHERE kind = 'dc_totals';

DROP TABLE _crossfill.explained_plans;
CREATE VIEW _crossfill.explained_plans AS
SELECT plan_id FROM _crossfill.small_rows WHERE kind = 'explained_plans';
