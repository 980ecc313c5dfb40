# make bench BENCH='--quick ratios'
PYTHON3 = /usr/bin/python3
bench: all tests/ranking/measure$(EXEEXT)
	@$(top_srcdir)/deploy/install-deps bench
	@$(PYTHON3) $(top_srcdir)/tests/bench/main.py --build . $(BENCH)
.PHONY: bench

EXTRA_DIST += \
	tests/bench/client.py tests/bench/daemon.py tests/bench/ground.py tests/bench/ink.py \
	tests/bench/main.py tests/bench/ratios.py tests/bench/reading.py tests/bench/report.py \
	tests/bench/rival.py tests/bench/scaling.py tests/bench/serving.py tests/bench/settings.py \
	tests/bench/ranking.py tests/bench/stalls.py tests/bench/crowd.py tests/bench/detection.py \
	tests/bench/filters.py tests/bench/live.py tests/bench/made_up.py tests/bench/million.py \
	tests/bench/options.py
