"""The optimal power flow (OPF) for one objective, such as `economic`, `losses` or `l-index`."""
