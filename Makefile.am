# One non-recursive build. Each folder lists its own files in a local.mk.

AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) $(DEPS_CFLAGS) $(TEST_CFLAGS)
# Without contraction into fused multiply-adds, every instruction set gives the same pixels.
AM_CFLAGS = -std=gnu11 -pthread -ffp-contract=off -fno-math-errno \
	-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla $(WERROR)
ARFLAGS = cr

# What a test program links with. A test needs only a _SOURCES line and a place in TESTS.
LDADD = libtests.a libserver.a libengine.a $(DEPS_LIBS) $(TEST_LIBS)
AM_TESTS_ENVIRONMENT = export LINELIGHT='$(abs_builddir)/linelight' \
	LINELIGHT_SOURCE='$(abs_top_srcdir)';

noinst_LIBRARIES = libengine.a libserver.a
check_LIBRARIES = libtests.a
libengine_a_SOURCES =
libserver_a_SOURCES =
nodist_libserver_a_SOURCES =
libtests_a_SOURCES =
bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
# The tests that CI also runs under ThreadSanitizer.
RACE_TESTS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md docs

include engine/local.mk
include server/local.mk
include server/base/local.mk
include server/cache/local.mk
include server/commands/local.mk
include server/datasets/local.mk
include server/figure/local.mk
include server/filter/local.mk
include server/http/local.mk
include server/lists/local.mk
include server/live/local.mk
include server/model/local.mk
include server/params/local.mk
include server/picture/local.mk
include server/png/local.mk
include server/read/local.mk
include server/routes/local.mk
include server/sample/local.mk
include server/store/local.mk
include server/viewer/local.mk
include schema/local.mk
include deploy/local.mk
include tests/local.mk
include tests/support/local.mk
include tests/anomaly/local.mk
include tests/api/local.mk
include tests/bench/local.mk
include tests/browser/local.mk
include tests/commands/local.mk
include tests/daemon/local.mk
include tests/deploy/local.mk
include tests/engine/local.mk
include tests/filter/local.mk
include tests/fuzz/local.mk
include tests/neon/local.mk
include tests/prometheus/local.mk
include tests/ranking/local.mk
include tests/read/local.mk
include tests/store/local.mk
include tests/live/local.mk
