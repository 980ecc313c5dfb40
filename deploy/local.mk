EXTRA_DIST += deploy/build deploy/install-deps deploy/quickstart
