"""The words that the night's page uses, each with its meaning."""

TERMS = (
    (
        "Cross filling",
        "Filling one distribution center's (DC's) shortage overnight from another's surplus.",
    ),
    (
        "Shortage cost",
        "What it costs to leave ordered units undelivered: each unit's price times its shortage "
        "rate. All amounts are rounded, and in the currency of the site's files.",
    ),
    (
        "Savings",
        "The shortage cost that the trucks avoid, less trucking and handling, against sending "
        "nothing this night. If a lent unit is missed before the next delivery, the lasting gain "
        "is smaller: crossfill simulate measures that.",
    ),
    (
        "Fill rate",
        "The share of ordered units that customers get in the morning. The order fill rate is "
        "the share of orders that they get in full.",
    ),
    (
        "Gap",
        "How far, at most, the plan's cost is above that of the best plan possible. It is "
        "proven, and the true distance is often smaller.",
    ),
    (
        "Route, tour and window",
        "A truck's route leads from its home DC along lanes and back, within the window: the "
        "hours that the night allows. A tour is a route with more than two DCs.",
    ),
    (
        "Frozen",
        "Stock whose true level is unknown, because of a fault in the night's files. It is "
        "neither shipped nor refilled.",
    ),
    (
        "Chain",
        "A DC ships from its own shelf while another refills it the same night, so that a "
        "surplus helps a DC beyond one truck's reach.",
    ),
)
