"""One night: its inputs, positions, parts, plan and KPIs."""
