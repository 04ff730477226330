-- Every attempt, and the plans that reruns replaced.

CREATE VIEW _crossfill.published AS
SELECT
    business_date, run_id, plan_id,
    plan_id = max(plan_id) OVER (PARTITION BY business_date) AS is_current
FROM _crossfill.plans;

CREATE OR REPLACE VIEW runs AS
SELECT
    attempt.business_date, run_id, status, error, coalesce(is_current, false) AS is_current,
    site_name, started_at, finished_at, operating_cost, savings, gap, warnings, settings,
    file_hashes, crossfill_version, host, process_id
FROM _crossfill.runs AS attempt
LEFT JOIN _crossfill.published USING (run_id)
LEFT JOIN _crossfill.plans USING (run_id, plan_id)
LEFT JOIN _crossfill.warning_lists USING (plan_id);

CREATE VIEW run_parts AS
SELECT
    business_date, run_id, is_current, part, dcs, skus, status, operating_cost, lower_bound,
    seconds, solver_fault
FROM _crossfill.published JOIN _crossfill.parts USING (plan_id);

CREATE VIEW run_trucks AS
SELECT business_date, run_id, is_current, dc_a, dc_b, trucks, trucks_from_a, trucks_from_b
FROM _crossfill.published JOIN _crossfill.trucks USING (plan_id);

CREATE VIEW run_shipments AS
SELECT business_date, run_id, is_current, from_dc, to_dc, sku, quantity
FROM _crossfill.published JOIN _crossfill.shipments USING (plan_id);
