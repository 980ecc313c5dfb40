# tests/neon/run builds it for AArch64, where no library but the engine is at hand.
EXTRA_PROGRAMS += tests/neon/digests
CLEANFILES += tests/neon/digests$(EXEEXT)
tests_neon_digests_SOURCES = tests/neon/digests.c server/sample/lanes.c server/sample/seasons.c
tests_neon_digests_LDADD = libengine.a
EXTRA_DIST += tests/neon/run
