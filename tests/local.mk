LOG_DRIVER = $(top_srcdir)/tests/driver
EXTRA_DIST += tests/driver tests/includes tests/lacks tests/run tests/summarise \
	tests/eslint.config.js tests/package.json tests/package-lock.json

# tests/daemon/stalls measures the daemon's memory under heavy work, which a sanitizer only distorts.
ADDRESS_TESTS = `echo $(check_PROGRAMS) | sed 's|tests/daemon/stalls[^ ]*||'`

# `make print-TESTS` shows a variable, for scripts.
print-%:
	@echo $($*)

# clang-tidy with the build's own flags, a file to each job. .ci/run names the files. The
# analyser follows each function for TIDY_STEPS steps. Its own 225000 take over thrice as long.
tidy: $(TIDY_SOURCES:=.tidy)
%.tidy: $(BUILT_SOURCES)
	@for set in PLAIN $(if $(filter $*,$(vector_kernels)),AVX2 AVX512); do \
	    report=$$(clang-tidy --quiet $(top_srcdir)/$* -- $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) \
	        $(CPPFLAGS) -DSIMD_$$set -std=gnu11 \
	        -Xclang -analyzer-config -Xclang max-nodes=$${TIDY_STEPS:-25000} 2>&1) || \
	        { printf '%s\n' "$$report"; exit 1; }; \
	done
.PHONY: tidy
