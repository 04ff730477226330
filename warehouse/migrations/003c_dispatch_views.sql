-- What the dispatcher must know or has decided, and what changed since a release.

CREATE VIEW unusual AS
SELECT business_date, dc, measure, value, usual_low, usual_high, message
FROM _crossfill.current_plans JOIN _crossfill.unusual USING (plan_id);

CREATE VIEW overrides AS
SELECT business_date, action, dc, to_dc, sku, quantity, from_date, to_date, note, file, line
FROM _crossfill.current_plans JOIN _crossfill.overrides USING (plan_id);

-- Each plan that came after a released one of its night, with the last such plan.
-- A night that is planned again after pruning has nothing left to be compared with.
CREATE VIEW _crossfill.replacements AS
SELECT
    later.business_date, later.plan_id,
    max(earlier.plan_id) AS released_plan_id,
    arg_max(earlier.run_id, earlier.plan_id) AS replaced_run_id
FROM _crossfill.releases
JOIN _crossfill.plans AS earlier USING (plan_id)
JOIN _crossfill.plans AS later
    ON later.business_date = earlier.business_date AND later.plan_id > earlier.plan_id
WHERE earlier.plan_id NOT IN (FROM _crossfill.pruned_plans)
    OR later.plan_id IN (FROM _crossfill.pruned_plans)
GROUP BY later.business_date, later.plan_id;

CREATE VIEW load_changes AS
WITH nights AS (
    SELECT business_date, plan_id, released_plan_id
    FROM _crossfill.current_plans JOIN _crossfill.replacements USING (business_date, plan_id)
), pairs AS (
    SELECT business_date, plan_id, released_plan_id, truck, released_truck
    FROM nights JOIN _crossfill.truck_pairs USING (plan_id)
), unpaired AS (
    SELECT * FROM nights ANTI JOIN _crossfill.truck_pairs USING (plan_id)
), sides AS (
    SELECT pairs.*, from_dc, to_dc, sku, 0 AS released_quantity, quantity, line.plan_id AS source
    FROM pairs JOIN _crossfill.loads AS line USING (plan_id, truck)
    UNION ALL
    SELECT pairs.*, from_dc, to_dc, sku, quantity, 0, line.plan_id
    FROM pairs
    JOIN _crossfill.loads AS line ON line.plan_id = released_plan_id AND line.truck = released_truck
    UNION ALL
    SELECT unpaired.*, NULL, NULL, from_dc, to_dc, sku, 0, quantity, line.plan_id
    FROM unpaired JOIN _crossfill.shipments AS line USING (plan_id)
    UNION ALL
    SELECT unpaired.*, NULL, NULL, from_dc, to_dc, sku, quantity, 0, line.plan_id
    FROM unpaired JOIN _crossfill.shipments AS line ON line.plan_id = released_plan_id
), changed AS (
    SELECT
        business_date, truck, released_truck, from_dc, to_dc, sku, max(source) AS plan_id,
        CAST(sum(released_quantity) AS BIGINT) AS released_quantity,
        CAST(sum(quantity) AS BIGINT) AS quantity
    FROM sides
    GROUP BY business_date, truck, released_truck, from_dc, to_dc, sku
)
SELECT
    business_date, truck, released_truck, from_dc, to_dc, sku, item_name, released_quantity,
    quantity
FROM changed LEFT JOIN _crossfill.items USING (plan_id, sku)
WHERE quantity <> released_quantity;

CREATE VIEW truck_changes AS
WITH moved AS (
    SELECT
        business_date, truck, released_truck,
        CAST(sum(greatest(quantity - released_quantity, 0)) AS BIGINT) AS units_added,
        CAST(sum(greatest(released_quantity - quantity, 0)) AS BIGINT) AS units_removed
    FROM load_changes
    GROUP BY business_date, truck, released_truck
)
SELECT
    night.business_date, pair.truck, pair.released_truck,
    CASE
        WHEN pair.released_truck IS NULL THEN 'added'
        WHEN pair.truck IS NULL THEN 'cancelled'
        WHEN units_added IS NULL THEN 'unchanged'
        ELSE 'reloaded'
    END AS change,
    route.truck_type, route.stops,
    coalesce(units_added, 0) AS units_added,
    coalesce(units_removed, 0) AS units_removed
FROM _crossfill.current_plans AS night
JOIN _crossfill.replacements USING (business_date, plan_id)
JOIN _crossfill.truck_pairs AS pair USING (plan_id)
JOIN _crossfill.routes AS route
    ON route.plan_id = CASE WHEN pair.truck IS NULL THEN released_plan_id ELSE night.plan_id END
    AND route.truck = coalesce(pair.truck, pair.released_truck)
LEFT JOIN moved
    ON moved.business_date = night.business_date
    AND moved.truck IS NOT DISTINCT FROM pair.truck
    AND moved.released_truck IS NOT DISTINCT FROM pair.released_truck;
