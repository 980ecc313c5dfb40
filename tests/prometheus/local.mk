TESTS += tests/prometheus/recipes.py
EXTRA_DIST += tests/prometheus/fleet.py tests/prometheus/recipes.py tests/prometheus/servers.py
