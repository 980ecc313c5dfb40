deploy_tests = tests/deploy/cluster.sh tests/deploy/install.sh tests/deploy/scripts.sh
TESTS += $(deploy_tests)
EXTRA_DIST += $(deploy_tests) tests/deploy/lib.sh
