-- Trucks one by one, what the dispatcher decided, and the totals that outlive a night's detail.
-- Older plans have no routes, stops or loads.

ALTER TABLE _crossfill.plans ALTER COLUMN truck_volume DROP NOT NULL;
ALTER TABLE _crossfill.plans ADD COLUMN tours BIGINT DEFAULT 0;
ALTER TABLE _crossfill.plans ADD COLUMN why_empty VARCHAR;
ALTER TABLE _crossfill.positions ADD COLUMN on_order BIGINT;
ALTER TABLE _crossfill.parts ADD COLUMN has_tours BOOLEAN DEFAULT false;

CREATE TABLE _crossfill.fleet (
    plan_id INTEGER NOT NULL,
    dc VARCHAR NOT NULL,
    truck_type VARCHAR NOT NULL,
    volume DOUBLE NOT NULL,
    weight DOUBLE,
    cost_factor DOUBLE NOT NULL,
    max_trucks BIGINT
);

CREATE TABLE _crossfill.routes (
    plan_id INTEGER NOT NULL,
    truck BIGINT NOT NULL,
    truck_type VARCHAR NOT NULL,
    stops VARCHAR[] NOT NULL,
    hours DOUBLE NOT NULL,
    cost DOUBLE NOT NULL,
    volume_capacity DOUBLE NOT NULL,
    weight_capacity DOUBLE
);

-- Home is the first stop and the last. `hop_cost` and what is aboard are for the way to `next_dc`.
CREATE TABLE _crossfill.stops (
    plan_id INTEGER NOT NULL,
    truck BIGINT NOT NULL,
    stop BIGINT NOT NULL,
    dc VARCHAR NOT NULL,
    next_dc VARCHAR,
    hours_from_departure DOUBLE NOT NULL,
    hop_cost DOUBLE NOT NULL,
    units_off BIGINT NOT NULL,
    units_on BIGINT NOT NULL,
    units_aboard BIGINT NOT NULL,
    volume_aboard DOUBLE NOT NULL,
    weight_aboard DOUBLE
);

CREATE TABLE _crossfill.loads (
    plan_id INTEGER NOT NULL,
    truck BIGINT NOT NULL,
    from_dc VARCHAR NOT NULL,
    to_dc VARCHAR NOT NULL,
    sku VARCHAR NOT NULL,
    quantity BIGINT NOT NULL,
    on_stop BIGINT NOT NULL,
    off_stop BIGINT NOT NULL
);

CREATE TABLE _crossfill.overrides (
    plan_id INTEGER NOT NULL,
    action VARCHAR NOT NULL,
    dc VARCHAR,
    to_dc VARCHAR,
    sku VARCHAR,
    quantity BIGINT,
    from_date DATE,
    to_date DATE,
    note VARCHAR,
    file VARCHAR,
    line BIGINT
);

CREATE TABLE _crossfill.unusual (
    plan_id INTEGER NOT NULL,
    dc VARCHAR,
    measure VARCHAR NOT NULL,
    value DOUBLE NOT NULL,
    usual_low DOUBLE,
    usual_high DOUBLE,
    message VARCHAR NOT NULL
);

-- `fingerprint` is a checksum of the DC's order lines, whatever their order.
CREATE TABLE _crossfill.order_totals (
    plan_id INTEGER NOT NULL,
    dc VARCHAR NOT NULL,
    order_lines BIGINT NOT NULL,
    fingerprint VARCHAR
);

CREATE TABLE _crossfill.releases (plan_id INTEGER NOT NULL, released_at TIMESTAMP NOT NULL);

-- For a plan that came after a released one: which of its trucks stands for which of that plan's.
CREATE TABLE _crossfill.truck_pairs (
    plan_id INTEGER NOT NULL,
    truck BIGINT,
    released_truck BIGINT
);

CREATE TABLE _crossfill.pruned_plans (plan_id INTEGER NOT NULL);

-- Each direction of a lane that is driven. Older plans know only their round trips.
CREATE VIEW _crossfill.hops AS
SELECT
    plan_id, dc AS from_dc, next_dc AS to_dc, count(*) AS trucks,
    count(*) FILTER (stop = 1) AS trucks_sent,
    count(*) FILTER (len(stops) > 2) AS tours,
    sum(hop_cost) AS trucking_cost,
    sum(volume_capacity) AS volume_capacity,
    CASE WHEN count(weight_capacity) = count(*) THEN sum(weight_capacity) END AS weight_capacity
FROM _crossfill.stops JOIN _crossfill.routes USING (plan_id, truck)
WHERE next_dc IS NOT NULL
GROUP BY plan_id, dc, next_dc
UNION ALL
SELECT
    plan_id, from_dc, to_dc, direction.trucks, trucks_sent, 0,
    direction.trucks * round_trip_cost / 2,
    direction.trucks * truck_volume,
    direction.trucks * truck_weight
FROM _crossfill.directions AS direction
JOIN _crossfill.plans USING (plan_id)
ANTI JOIN _crossfill.routes USING (plan_id);

-- What a plan's detail adds up to at each DC. Loading a plan copies its rows to `dc_totals`.
CREATE VIEW _crossfill.dc_sums AS
WITH amounts AS (
    SELECT
        plan_id, dc, on_hand, CAST(on_hand > 0 AS BIGINT) AS stocked_positions, demand,
        CAST(demand > 0 AS BIGINT) AS ordered_positions,
        shortage_before, shortage_after, shipped, received,
        shortage_before * penalty AS baseline_cost,
        shortage_after * penalty AS shortage_cost,
        on_hand * unit_price AS stock_value,
        0 AS trucks, NULL AS trucking_cost, true AS is_position, false AS is_hop
    FROM _crossfill.positions LEFT JOIN _crossfill.items USING (plan_id, sku)
    UNION ALL BY NAME
    SELECT plan_id, from_dc AS dc, trucks_sent AS trucks, trucking_cost, true AS is_hop
    FROM _crossfill.hops
    UNION ALL BY NAME
    SELECT plan_id, to_dc AS dc, trucking_cost, true AS is_hop FROM _crossfill.hops
    UNION ALL BY NAME
    SELECT plan_id, dc FROM _crossfill.dcs
)
SELECT
    plan_id, dc,
    CAST(coalesce(sum(trucks), 0) AS BIGINT) AS trucks,
    CAST(coalesce(sum(on_hand), 0) AS DOUBLE) AS on_hand,
    CAST(coalesce(sum(stocked_positions), 0) AS BIGINT) AS stocked_positions,
    CAST(coalesce(sum(ordered_positions), 0) AS BIGINT) AS ordered_positions,
    CAST(coalesce(sum(demand), 0) AS BIGINT) AS demand,
    CAST(coalesce(sum(shortage_before), 0) AS BIGINT) AS shortage_before,
    CAST(coalesce(sum(shortage_after), 0) AS BIGINT) AS shortage_after,
    CAST(coalesce(sum(shipped), 0) AS BIGINT) AS shipped,
    CAST(coalesce(sum(received), 0) AS BIGINT) AS received,
    CASE WHEN bool_or(is_hop) THEN sum(trucking_cost) / 2 ELSE 0 END AS trucking_cost,
    CASE WHEN bool_or(is_position) THEN sum(baseline_cost) ELSE 0 END AS baseline_cost,
    CASE WHEN bool_or(is_position) THEN sum(shortage_cost) ELSE 0 END AS shortage_cost,
    CASE WHEN bool_or(is_position) THEN sum(stock_value) ELSE 0 END AS stock_value
FROM amounts
GROUP BY plan_id, dc;

CREATE TABLE _crossfill.dc_totals AS SELECT * FROM _crossfill.dc_sums ORDER BY plan_id, dc;

INSERT INTO _crossfill.reasons VALUES
    ('override', 'An override holds the surplus, closes the way to it, or sent these units away.');

UPDATE _crossfill.reasons
SET explanation = 'No route within the window leads from the surplus, and no chain can carry it.'
WHERE reason = 'no_lane';

UPDATE _crossfill.reasons SET explanation = 'One unit or case is too big or too heavy for any truck.'
WHERE reason = 'too_big';
