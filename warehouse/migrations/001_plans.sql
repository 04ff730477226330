-- Runs and their plans. A released migration never changes: add the next number instead.
-- There are no keys or indexes, which would slow the load and swell the file.

CREATE SCHEMA _crossfill;

CREATE TABLE _crossfill.migrations (
    format INTEGER NOT NULL,
    crossfill_version VARCHAR NOT NULL,
    applied_at TIMESTAMP NOT NULL
);

CREATE TABLE _crossfill.runs (
    run_id VARCHAR NOT NULL,
    business_date DATE,
    site_name VARCHAR NOT NULL,
    status VARCHAR NOT NULL,
    error VARCHAR,
    started_at TIMESTAMP NOT NULL,
    finished_at TIMESTAMP,
    settings VARCHAR,
    file_hashes VARCHAR,
    crossfill_version VARCHAR NOT NULL,
    host VARCHAR NOT NULL,
    process_id BIGINT NOT NULL
);

-- One row for each run that published. `plan_id` counts up, and the tables below refer to it.
CREATE TABLE _crossfill.plans (
    plan_id INTEGER NOT NULL,
    run_id VARCHAR NOT NULL,
    business_date DATE NOT NULL,
    published_at TIMESTAMP NOT NULL,
    trucking_cost DOUBLE NOT NULL,
    handling_cost DOUBLE NOT NULL,
    shortage_cost DOUBLE NOT NULL,
    holding_cost DOUBLE NOT NULL,
    operating_cost DOUBLE NOT NULL,
    total_cost DOUBLE NOT NULL,
    baseline_cost DOUBLE NOT NULL,
    savings DOUBLE NOT NULL,
    lower_bound DOUBLE NOT NULL,
    gap DOUBLE NOT NULL,
    item_fill_rate_before DOUBLE NOT NULL,
    item_fill_rate_after DOUBLE NOT NULL,
    order_fill_rate_before DOUBLE,
    order_fill_rate_after DOUBLE,
    trucks BIGINT NOT NULL,
    units_shipped BIGINT NOT NULL,
    demand BIGINT NOT NULL,
    shortage_before BIGINT NOT NULL,
    shortage_after BIGINT NOT NULL,
    rejected_rows BIGINT NOT NULL,
    handling_per_unit DOUBLE NOT NULL,
    holding_rate_per_year DOUBLE NOT NULL,
    truck_volume DOUBLE NOT NULL,
    truck_weight DOUBLE
);

-- Not a list in `plans`: DuckDB 1.0 cannot read a stored column whose lists are all empty.
CREATE TABLE _crossfill.warnings (
    plan_id INTEGER NOT NULL,
    number BIGINT NOT NULL,
    warning VARCHAR NOT NULL
);

CREATE TABLE _crossfill.parts (
    plan_id INTEGER NOT NULL,
    part VARCHAR NOT NULL,
    dcs BIGINT NOT NULL,
    skus BIGINT NOT NULL,
    status VARCHAR NOT NULL,
    operating_cost DOUBLE NOT NULL,
    lower_bound DOUBLE NOT NULL,
    seconds DOUBLE NOT NULL,
    solver_fault VARCHAR
);

CREATE TABLE _crossfill.trucks (
    plan_id INTEGER NOT NULL,
    dc_a VARCHAR NOT NULL,
    dc_b VARCHAR NOT NULL,
    trucks BIGINT NOT NULL,
    trucks_from_a BIGINT NOT NULL,
    trucks_from_b BIGINT NOT NULL
);

CREATE TABLE _crossfill.shipments (
    plan_id INTEGER NOT NULL,
    from_dc VARCHAR NOT NULL,
    to_dc VARCHAR NOT NULL,
    sku VARCHAR NOT NULL,
    quantity BIGINT NOT NULL
);

CREATE TABLE _crossfill.positions (
    plan_id INTEGER NOT NULL,
    dc VARCHAR NOT NULL,
    sku VARCHAR NOT NULL,
    on_hand BIGINT NOT NULL,
    demand BIGINT NOT NULL,
    protected BIGINT NOT NULL,
    order_up_to BIGINT NOT NULL,
    frozen BOOLEAN NOT NULL,
    surplus_before BIGINT NOT NULL,
    shortage_before BIGINT NOT NULL,
    shipped BIGINT NOT NULL,
    received BIGINT NOT NULL,
    surplus_after BIGINT NOT NULL,
    shortage_after BIGINT NOT NULL,
    replenishment BIGINT NOT NULL
);

CREATE TABLE _crossfill.rejected_rows (
    plan_id INTEGER NOT NULL,
    file VARCHAR NOT NULL,
    line BIGINT,
    reason VARCHAR NOT NULL
);

CREATE VIEW _crossfill.current_plans AS
SELECT business_date, max(plan_id) AS plan_id FROM _crossfill.plans GROUP BY business_date;

CREATE VIEW shipments AS
SELECT business_date, from_dc, to_dc, sku, quantity
FROM _crossfill.current_plans JOIN _crossfill.shipments USING (plan_id);

CREATE VIEW trucks AS
SELECT business_date, dc_a, dc_b, trucks, trucks_from_a, trucks_from_b
FROM _crossfill.current_plans JOIN _crossfill.trucks USING (plan_id);

CREATE VIEW positions AS
SELECT
    business_date, dc, sku, on_hand, demand, surplus_before, shortage_before, surplus_after,
    shortage_after, replenishment
FROM _crossfill.current_plans JOIN _crossfill.positions USING (plan_id);

CREATE VIEW kpis AS
SELECT
    business_date, trucking_cost, handling_cost, shortage_cost, holding_cost, operating_cost,
    total_cost, baseline_cost, savings, lower_bound, gap, item_fill_rate_before,
    item_fill_rate_after, order_fill_rate_before, order_fill_rate_after
FROM _crossfill.current_plans JOIN _crossfill.plans USING (business_date, plan_id);

CREATE VIEW rejected_rows AS
SELECT business_date, file, line, reason
FROM _crossfill.current_plans JOIN _crossfill.rejected_rows USING (plan_id);

CREATE VIEW runs AS
SELECT business_date, run_id, status, error FROM _crossfill.runs;
