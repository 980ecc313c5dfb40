LOG_DRIVER = $(top_srcdir)/tests/driver
EXTRA_DIST += tests/driver tests/includes tests/lacks tests/run tests/summarise \
	tests/eslint.config.js tests/package.json tests/package-lock.json

# `make print-TESTS` shows a variable, for scripts.
print-%:
	@echo $($*)

# clang-tidy with the build's own flags, a file to each job. .ci/run names the files.
tidy: $(TIDY_SOURCES:=.tidy)
%.tidy: $(BUILT_SOURCES)
	@for set in PLAIN $(if $(filter $*,$(vector_kernels)),AVX2 AVX512); do \
	    report=$$(clang-tidy --quiet $(top_srcdir)/$* -- $(DEFS) $(DEFAULT_INCLUDES) $(AM_CPPFLAGS) \
	        $(CPPFLAGS) -DSIMD_$$set -std=gnu11 2>&1) || { printf '%s\n' "$$report"; exit 1; }; \
	done
.PHONY: tidy
