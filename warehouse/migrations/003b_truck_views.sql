-- Each truck, where it calls and what it carries. Views keep their older columns first.

CREATE VIEW routes AS
WITH fullest AS (
    SELECT
        plan_id, truck, CAST(sum(units_on) AS BIGINT) AS units,
        max(volume_aboard) AS peak_volume,
        CASE WHEN count(weight_aboard) = count(*) THEN max(weight_aboard) END AS peak_weight
    FROM _crossfill.stops
    GROUP BY plan_id, truck
)
SELECT
    business_date, truck, truck_type, stops, hours, cost, stops[1] AS home_dc, units,
    volume_capacity, weight_capacity, peak_volume, peak_weight,
    peak_volume / nullif(volume_capacity, 0) AS volume_utilisation,
    peak_weight / nullif(weight_capacity, 0) AS weight_utilisation
FROM _crossfill.current_plans
JOIN _crossfill.routes USING (plan_id)
JOIN fullest USING (plan_id, truck);

CREATE VIEW route_stops AS
SELECT
    business_date, truck, stop, dc, dc_name, hours_from_departure, next_dc, units_off, units_on,
    units_aboard, volume_aboard, weight_aboard,
    volume_aboard / nullif(volume_capacity, 0) AS volume_utilisation,
    weight_aboard / nullif(weight_capacity, 0) AS weight_utilisation
FROM _crossfill.current_plans
JOIN _crossfill.stops USING (plan_id)
JOIN _crossfill.routes USING (plan_id, truck)
JOIN _crossfill.dcs USING (plan_id, dc);

CREATE VIEW loads AS
SELECT
    business_date, truck, from_dc, to_dc, sku, quantity, item_name, case_pack,
    quantity // case_pack AS cases,
    quantity * unit_volume AS volume,
    quantity * unit_weight AS weight,
    quantity * unit_price AS value,
    'TO-' || strftime(business_date, '%Y%m%d') || '-'
        || upper(substr(md5(md5(from_dc) || md5(to_dc)), 1, 10)) AS transfer_order,
    on_stop, off_stop
FROM _crossfill.current_plans
JOIN _crossfill.loads USING (plan_id)
JOIN _crossfill.items USING (plan_id, sku);

CREATE VIEW fleet AS
WITH sent AS (
    SELECT plan_id, stops[1] AS dc, truck_type, count(*) AS trucks
    FROM _crossfill.routes
    GROUP BY plan_id, stops[1], truck_type
)
SELECT
    business_date, dc, truck_type, volume, weight, cost_factor, max_trucks,
    coalesce(trucks, 0) AS trucks
FROM _crossfill.current_plans
JOIN _crossfill.fleet USING (plan_id)
LEFT JOIN sent USING (plan_id, dc, truck_type);

CREATE OR REPLACE VIEW trucks AS
WITH round_trips AS (
    SELECT
        plan_id, least(stops[1], stops[2]) AS dc_a, greatest(stops[1], stops[2]) AS dc_b,
        sum(cost) AS cost
    FROM _crossfill.routes
    WHERE len(stops) = 2
    GROUP BY 1, 2, 3
)
SELECT
    business_date, dc_a, dc_b, trucks, trucks_from_a, trucks_from_b, round_trip_hours,
    round_trip_cost, coalesce(cost, trucks * round_trip_cost) AS trucking_cost
FROM _crossfill.current_plans
JOIN _crossfill.trucks USING (plan_id)
LEFT JOIN _crossfill.lanes USING (plan_id, dc_a, dc_b)
LEFT JOIN round_trips USING (plan_id, dc_a, dc_b);

CREATE OR REPLACE VIEW lane_loads AS
WITH aboard AS (
    SELECT business_date, plan_id, dc AS from_dc, next_dc AS to_dc, sku, quantity
    FROM _crossfill.current_plans
    JOIN _crossfill.loads USING (plan_id)
    JOIN _crossfill.stops USING (plan_id, truck)
    WHERE on_stop <= stop AND stop < off_stop
    UNION ALL
    SELECT business_date, plan_id, from_dc, to_dc, sku, quantity
    FROM _crossfill.current_plans
    ANTI JOIN _crossfill.routes USING (plan_id)
    JOIN _crossfill.shipments USING (plan_id)
), goods AS (
    SELECT
        business_date, from_dc, to_dc, count(DISTINCT sku) AS skus,
        CAST(sum(quantity) AS BIGINT) AS units,
        sum(quantity * unit_volume) AS volume,
        CASE WHEN count(unit_weight) = count(*) THEN sum(quantity * unit_weight) END AS weight
    FROM aboard LEFT JOIN _crossfill.items USING (plan_id, sku)
    GROUP BY business_date, from_dc, to_dc
), driven AS (
    SELECT
        business_date, plan_id, from_dc, to_dc, trucks, trucks_sent, tours,
        least(from_dc, to_dc) AS dc_a,
        greatest(from_dc, to_dc) AS dc_b,
        coalesce(skus, 0) AS skus,
        coalesce(units, 0) AS units,
        CASE WHEN skus IS NULL THEN 0 ELSE volume END AS volume,
        CASE WHEN skus IS NULL THEN 0 ELSE weight END AS weight,
        volume_capacity, weight_capacity, trucking_cost
    FROM _crossfill.current_plans
    JOIN _crossfill.hops USING (plan_id)
    LEFT JOIN goods USING (business_date, from_dc, to_dc)
)
SELECT
    business_date, from_dc, to_dc, trucks, trucks_sent, skus, units, volume, weight,
    volume_capacity, weight_capacity,
    volume / nullif(volume_capacity, 0) AS volume_utilisation,
    weight / nullif(weight_capacity, 0) AS weight_utilisation,
    round_trip_hours, round_trip_cost, trucking_cost, tours
FROM driven LEFT JOIN _crossfill.lanes USING (plan_id, dc_a, dc_b);

CREATE VIEW run_routes AS
SELECT business_date, run_id, is_current, truck, truck_type, stops, hours, cost
FROM _crossfill.published JOIN _crossfill.routes USING (plan_id);

CREATE VIEW run_loads AS
SELECT business_date, run_id, is_current, truck, from_dc, to_dc, sku, quantity
FROM _crossfill.published JOIN _crossfill.loads USING (plan_id);
