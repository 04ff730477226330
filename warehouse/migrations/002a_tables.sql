-- The network as it was on each night, and the explanation of each plan.
-- Older plans have no rows in these tables, so the views give nulls for what was not kept.

CREATE TABLE _crossfill.dcs (
    plan_id INTEGER NOT NULL,
    dc VARCHAR NOT NULL,
    dc_name VARCHAR,
    region VARCHAR,
    latitude DOUBLE,
    longitude DOUBLE,
    max_trucks BIGINT,
    frozen BOOLEAN NOT NULL
);

-- `penalty` is the cost of one unit short, with the night's multiplier applied.
CREATE TABLE _crossfill.items (
    plan_id INTEGER NOT NULL,
    sku VARCHAR NOT NULL,
    item_name VARCHAR,
    unit_price DOUBLE NOT NULL,
    penalty DOUBLE NOT NULL,
    unit_volume DOUBLE NOT NULL,
    unit_weight DOUBLE,
    case_pack BIGINT NOT NULL
);

CREATE TABLE _crossfill.lanes (
    plan_id INTEGER NOT NULL,
    dc_a VARCHAR NOT NULL,
    dc_b VARCHAR NOT NULL,
    round_trip_hours DOUBLE NOT NULL,
    round_trip_cost DOUBLE NOT NULL,
    max_trucks BIGINT,
    days VARCHAR
);

CREATE TABLE _crossfill.chains (
    plan_id INTEGER NOT NULL,
    sku VARCHAR NOT NULL,
    chain BIGINT NOT NULL,
    origin_dc VARCHAR NOT NULL,
    destination_dc VARCHAR NOT NULL,
    legs BIGINT NOT NULL,
    leg BIGINT NOT NULL,
    from_dc VARCHAR NOT NULL,
    to_dc VARCHAR NOT NULL,
    quantity BIGINT NOT NULL,
    shortage_filled BIGINT NOT NULL
);

CREATE TABLE _crossfill.shortage_reasons (
    plan_id INTEGER NOT NULL,
    dc VARCHAR NOT NULL,
    sku VARCHAR NOT NULL,
    reason VARCHAR NOT NULL,
    units BIGINT NOT NULL
);

-- The plans whose chains and reasons are stored.
CREATE TABLE _crossfill.explained_plans (plan_id INTEGER NOT NULL);

CREATE TABLE _crossfill.reasons (reason VARCHAR NOT NULL, explanation VARCHAR NOT NULL);

INSERT INTO _crossfill.reasons VALUES
    ('planner_stopped', 'A move that pays was left when the planner stopped.'),
    ('trucks_full', 'The trucks are full, and another is not worth its cost.'),
    ('not_worth_truck', 'Filling it is not worth a truck.'),
    ('truck_limit', 'It needs another truck, and the fleet or lane limit is reached.'),
    ('not_worth_handling', 'Handling would cost at least as much as the shortage.'),
    ('went_elsewhere', 'The surplus went to other DCs.'),
    ('less_than_case', 'The surplus is less than a case, or the shortage too small to pay for one.'),
    ('protected', 'The surplus is protected stock.'),
    ('no_lane', 'No open lane within the window leads from the surplus, and no chain can carry it.'),
    ('frozen', 'This position, or the one with the surplus, is frozen.'),
    ('other_region', 'There is surplus only in another region.'),
    ('too_big', 'One unit or case is too big or too heavy for a truck.'),
    ('no_surplus', 'The network has no surplus to cover it.'),
    ('not_recorded', 'The night was published without reasons. Run it again to get them.');
