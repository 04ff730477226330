-- A night's figures, whole and by DC and region.

CREATE VIEW _crossfill.warning_lists AS
SELECT
    plan_id,
    coalesce(list(warning ORDER BY number) FILTER (warning IS NOT NULL), []) AS warnings
FROM _crossfill.plans LEFT JOIN _crossfill.warnings USING (plan_id)
GROUP BY plan_id;

CREATE OR REPLACE VIEW kpis AS
SELECT
    business_date, trucking_cost, handling_cost, shortage_cost, holding_cost, operating_cost,
    total_cost, baseline_cost, savings, lower_bound, gap, item_fill_rate_before,
    item_fill_rate_after, order_fill_rate_before, order_fill_rate_after, trucks, units_shipped,
    demand, shortage_before, shortage_after, truck_volume, truck_weight, rejected_rows, warnings,
    site_name, run_id, published_at
FROM _crossfill.current_plans
JOIN _crossfill.plans USING (business_date, plan_id)
JOIN _crossfill.warning_lists USING (plan_id)
JOIN _crossfill.runs USING (business_date, run_id);

CREATE VIEW dc_kpis AS
WITH stock AS (
    SELECT
        business_date, plan_id, dc,
        CAST(sum(demand) AS BIGINT) AS demand,
        CAST(sum(shortage_before) AS BIGINT) AS shortage_before,
        CAST(sum(shortage_after) AS BIGINT) AS shortage_after,
        CAST(sum(shipped) AS BIGINT) AS shipped,
        CAST(sum(received) AS BIGINT) AS received,
        sum(shortage_before * penalty) AS baseline_cost,
        sum(shortage_after * penalty) AS shortage_cost,
        sum(on_hand * unit_price) AS stock_value
    FROM _crossfill.current_plans
    JOIN _crossfill.positions USING (plan_id)
    LEFT JOIN _crossfill.items USING (plan_id, sku)
    GROUP BY business_date, plan_id, dc
), fleet AS (
    SELECT
        plan_id, from_dc AS dc, CAST(sum(trucks_sent) AS BIGINT) AS trucks,
        sum(trucks * round_trip_cost) / 2 AS trucking_cost
    FROM _crossfill.directions
    GROUP BY plan_id, from_dc
), every_dc AS (
    SELECT business_date, plan_id, dc
    FROM _crossfill.current_plans JOIN _crossfill.dcs USING (plan_id)
    UNION
    SELECT business_date, plan_id, dc FROM stock
), terms AS (
    SELECT
        business_date, dc, dc_name, region, latitude, longitude, frozen,
        coalesce(fleet.trucks, 0) AS trucks,
        coalesce(stock.demand, 0) AS demand,
        coalesce(stock.shortage_before, 0) AS shortage_before,
        coalesce(stock.shortage_after, 0) AS shortage_after,
        coalesce(shipped, 0) AS shipped,
        coalesce(received, 0) AS received,
        CASE WHEN fleet.trucks IS NULL THEN 0 ELSE fleet.trucking_cost END AS trucking_cost,
        coalesce(shipped, 0) * handling_per_unit AS handling_cost,
        CASE WHEN shipped IS NULL THEN 0 ELSE stock.shortage_cost END AS shortage_cost,
        CASE WHEN shipped IS NULL THEN 0 ELSE stock_value END * holding_rate_per_year / 365
            AS holding_cost,
        CASE WHEN shipped IS NULL THEN 0 ELSE stock.baseline_cost END AS baseline_cost
    FROM every_dc
    JOIN _crossfill.plans USING (business_date, plan_id)
    LEFT JOIN stock USING (business_date, plan_id, dc)
    LEFT JOIN fleet USING (plan_id, dc)
    LEFT JOIN _crossfill.dcs USING (plan_id, dc)
)
SELECT
    business_date, dc, dc_name, region, latitude, longitude, frozen, trucks, demand,
    shortage_before, shortage_after, shipped, received, trucking_cost, handling_cost,
    shortage_cost, holding_cost,
    trucking_cost + handling_cost + shortage_cost AS operating_cost,
    operating_cost + holding_cost AS total_cost,
    baseline_cost,
    baseline_cost - operating_cost AS savings,
    1 - shortage_before / greatest(demand, 1) AS item_fill_rate_before,
    1 - shortage_after / greatest(demand, 1) AS item_fill_rate_after
FROM terms;

CREATE VIEW region_kpis AS
SELECT
    business_date, region, count(*) AS dcs,
    CAST(sum(trucks) AS BIGINT) AS trucks,
    CAST(sum(demand) AS BIGINT) AS demand,
    CAST(sum(shortage_before) AS BIGINT) AS shortage_before,
    CAST(sum(shortage_after) AS BIGINT) AS shortage_after,
    CAST(sum(shipped) AS BIGINT) AS shipped,
    CAST(sum(received) AS BIGINT) AS received,
    sum(trucking_cost) AS trucking_cost,
    sum(handling_cost) AS handling_cost,
    sum(shortage_cost) AS shortage_cost,
    sum(holding_cost) AS holding_cost,
    sum(operating_cost) AS operating_cost,
    sum(total_cost) AS total_cost,
    sum(baseline_cost) AS baseline_cost,
    sum(savings) AS savings,
    1 - sum(shortage_before) / greatest(sum(demand), 1) AS item_fill_rate_before,
    1 - sum(shortage_after) / greatest(sum(demand), 1) AS item_fill_rate_after
FROM dc_kpis
GROUP BY business_date, region;
