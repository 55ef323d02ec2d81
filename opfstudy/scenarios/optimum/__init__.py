"""The optimal power flow (OPF) for one objective: `economic`, `emission`, `losses` and `reactive`."""
