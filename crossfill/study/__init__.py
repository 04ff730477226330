"""Studies on a site's history: what-if scenarios, replays, and tuned order-up-to levels."""
