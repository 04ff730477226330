-- Older views, with tours, releases and goods on order. They keep their columns' comments.

CREATE OR REPLACE VIEW kpis AS
SELECT
    business_date, trucking_cost, handling_cost, shortage_cost, holding_cost, operating_cost,
    total_cost, baseline_cost, savings, lower_bound, gap, item_fill_rate_before,
    item_fill_rate_after, order_fill_rate_before, order_fill_rate_after, trucks, units_shipped,
    demand, shortage_before, shortage_after, truck_volume, truck_weight, rejected_rows, warnings,
    site_name, run_id, published_at, tours, released_at, replaced_run_id,
    plan_id IN (SELECT plan_id FROM _crossfill.pruned_plans) AS is_pruned, why_empty
FROM _crossfill.current_plans
JOIN _crossfill.plans USING (business_date, plan_id)
JOIN _crossfill.warning_lists USING (plan_id)
JOIN _crossfill.runs USING (business_date, run_id)
LEFT JOIN _crossfill.releases USING (plan_id)
LEFT JOIN _crossfill.replacements USING (business_date, plan_id);

CREATE OR REPLACE VIEW dc_kpis AS
WITH terms AS (
    SELECT
        business_date, dc, dc_name, region, latitude, longitude, frozen, total.trucks,
        total.demand, total.shortage_before, total.shortage_after, shipped, received,
        total.trucking_cost,
        shipped * handling_per_unit AS handling_cost,
        total.shortage_cost,
        stock_value * holding_rate_per_year / 365 AS holding_cost,
        total.baseline_cost
    FROM _crossfill.current_plans
    JOIN _crossfill.plans USING (business_date, plan_id)
    JOIN _crossfill.dc_totals AS total USING (plan_id)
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

CREATE OR REPLACE VIEW positions AS
SELECT
    business_date, dc, sku, on_hand, demand, surplus_before, shortage_before, surplus_after,
    shortage_after, replenishment, shipped, received, protected, order_up_to, stock.frozen,
    region, item_name, unit_price, shortage_after * penalty AS shortage_cost, on_order
FROM _crossfill.current_plans
JOIN _crossfill.positions AS stock USING (plan_id)
LEFT JOIN _crossfill.items USING (plan_id, sku)
LEFT JOIN _crossfill.dcs USING (plan_id, dc);

CREATE OR REPLACE VIEW runs AS
SELECT
    attempt.business_date, run_id, status, error, coalesce(is_current, false) AS is_current,
    site_name, started_at, finished_at, operating_cost, savings, gap, warnings, settings,
    file_hashes, crossfill_version, host, process_id, released_at
FROM _crossfill.runs AS attempt
LEFT JOIN _crossfill.published USING (run_id)
LEFT JOIN _crossfill.plans USING (run_id, plan_id)
LEFT JOIN _crossfill.warning_lists USING (plan_id)
LEFT JOIN _crossfill.releases USING (plan_id);

CREATE OR REPLACE VIEW run_parts AS
SELECT
    business_date, run_id, is_current, part, dcs, skus, status, operating_cost, lower_bound,
    seconds, solver_fault, has_tours
FROM _crossfill.published JOIN _crossfill.parts USING (plan_id);
