"""A whole study: its case, scenario, solver, sweep and expectations."""
