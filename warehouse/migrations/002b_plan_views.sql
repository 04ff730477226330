-- What moves on a night. Views keep their older columns first, in the same order.

CREATE OR REPLACE VIEW shipments AS
SELECT
    business_date, from_dc, to_dc, sku, quantity, item_name, case_pack,
    quantity // case_pack AS cases,
    quantity * unit_volume AS volume,
    quantity * unit_weight AS weight,
    quantity * unit_price AS value,
    'TO-' || strftime(business_date, '%Y%m%d') || '-'
        || upper(substr(md5(md5(from_dc) || md5(to_dc)), 1, 10)) AS transfer_order,
    printf(
        'v%08x',
        bit_xor(CAST('0x' || substr(md5(concat(quantity, ':', sku)), 1, 8) AS BIGINT))
            OVER (PARTITION BY business_date, from_dc, to_dc)
    ) AS transfer_order_version
FROM _crossfill.current_plans
JOIN _crossfill.shipments USING (plan_id)
LEFT JOIN _crossfill.items USING (plan_id, sku);

CREATE OR REPLACE VIEW trucks AS
SELECT
    business_date, dc_a, dc_b, trucks, trucks_from_a, trucks_from_b, round_trip_hours,
    round_trip_cost, trucks * round_trip_cost AS trucking_cost
FROM _crossfill.current_plans
JOIN _crossfill.trucks USING (plan_id)
LEFT JOIN _crossfill.lanes USING (plan_id, dc_a, dc_b);

CREATE OR REPLACE VIEW positions AS
SELECT
    business_date, dc, sku, on_hand, demand, surplus_before, shortage_before, surplus_after,
    shortage_after, replenishment, shipped, received, protected, order_up_to, stock.frozen,
    region, item_name, unit_price, shortage_after * penalty AS shortage_cost
FROM _crossfill.current_plans
JOIN _crossfill.positions AS stock USING (plan_id)
LEFT JOIN _crossfill.items USING (plan_id, sku)
LEFT JOIN _crossfill.dcs USING (plan_id, dc);

CREATE VIEW replenishment_orders AS
SELECT
    business_date, dc, sku, item_name, replenishment AS quantity,
    replenishment * unit_price AS value
FROM _crossfill.current_plans
JOIN _crossfill.positions USING (plan_id)
LEFT JOIN _crossfill.items USING (plan_id, sku)
WHERE replenishment > 0;

CREATE VIEW _crossfill.directions AS
SELECT
    plan_id, dc_a AS from_dc, dc_b AS to_dc, trucks, trucks_from_a AS trucks_sent,
    round_trip_hours, round_trip_cost
FROM _crossfill.trucks LEFT JOIN _crossfill.lanes USING (plan_id, dc_a, dc_b)
UNION ALL
SELECT plan_id, dc_b, dc_a, trucks, trucks_from_b, round_trip_hours, round_trip_cost
FROM _crossfill.trucks LEFT JOIN _crossfill.lanes USING (plan_id, dc_a, dc_b);

CREATE VIEW lane_loads AS
WITH loads AS (
    SELECT
        plan_id, from_dc, to_dc, count(*) AS skus, CAST(sum(quantity) AS BIGINT) AS units,
        sum(quantity * unit_volume) AS volume,
        CASE WHEN count(unit_weight) = count(*) THEN sum(quantity * unit_weight) END AS weight
    FROM _crossfill.shipments LEFT JOIN _crossfill.items USING (plan_id, sku)
    GROUP BY plan_id, from_dc, to_dc
), both_ways AS (
    SELECT
        business_date, from_dc, to_dc, direction.trucks, trucks_sent,
        coalesce(skus, 0) AS skus,
        coalesce(units, 0) AS units,
        CASE WHEN skus IS NULL THEN 0 ELSE volume END AS volume,
        CASE WHEN skus IS NULL THEN 0 ELSE weight END AS weight,
        direction.trucks * truck_volume AS volume_capacity,
        direction.trucks * truck_weight AS weight_capacity,
        round_trip_hours, round_trip_cost
    FROM _crossfill.current_plans
    JOIN _crossfill.plans USING (business_date, plan_id)
    JOIN _crossfill.directions AS direction USING (plan_id)
    LEFT JOIN loads USING (plan_id, from_dc, to_dc)
)
SELECT
    business_date, from_dc, to_dc, trucks, trucks_sent, skus, units, volume, weight,
    volume_capacity, weight_capacity,
    volume / volume_capacity AS volume_utilisation,
    weight / weight_capacity AS weight_utilisation,
    round_trip_hours, round_trip_cost, trucks * round_trip_cost / 2 AS trucking_cost
FROM both_ways;

CREATE VIEW chains AS
WITH legs AS (
    SELECT
        plan_id, sku, chain, origin_dc, destination_dc, legs, leg, from_dc, to_dc, quantity,
        shortage_filled
    FROM _crossfill.chains
    UNION ALL
    SELECT plan_id, sku, NULL, NULL, NULL, NULL, NULL, from_dc, to_dc, quantity, NULL
    FROM _crossfill.shipments ANTI JOIN _crossfill.explained_plans USING (plan_id)
)
SELECT
    business_date, sku, item_name, chain, origin_dc, destination_dc, legs, leg, from_dc, to_dc,
    quantity, shortage_filled
FROM _crossfill.current_plans
JOIN legs USING (plan_id)
LEFT JOIN _crossfill.items USING (plan_id, sku);

CREATE VIEW shortage_reasons AS
WITH shortages AS (
    SELECT plan_id, dc, sku, reason, units FROM _crossfill.shortage_reasons
    UNION ALL
    SELECT plan_id, dc, sku, 'not_recorded', shortage_after
    FROM _crossfill.positions ANTI JOIN _crossfill.explained_plans USING (plan_id)
    WHERE shortage_after > 0
)
SELECT
    business_date, dc, sku, item_name, region, reason, explanation, units,
    units * penalty AS shortage_cost
FROM _crossfill.current_plans
JOIN shortages USING (plan_id)
LEFT JOIN _crossfill.reasons USING (reason)
LEFT JOIN _crossfill.items USING (plan_id, sku)
LEFT JOIN _crossfill.dcs USING (plan_id, dc);
