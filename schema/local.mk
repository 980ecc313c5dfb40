# In order: a migration's place in this list is the format version that it leads to.
migrations = \
	schema/0001-datasets.sql \
	schema/0002-times-and-attributes.sql

BUILT_SOURCES += schema/migrations.inc
CLEANFILES += schema/migrations.inc
EXTRA_DIST += $(migrations)

# Each file becomes one C string literal, followed by a comma.
server/store/format.$(OBJEXT): schema/migrations.inc
schema/migrations.inc: $(migrations) schema/local.mk
	$(AM_V_GEN)$(MKDIR_P) $(@D) && for file in $(migrations); do \
	    sed -e 's/[\\"]/\\&/g' -e 's/.*/"&\\n"/' "$(srcdir)/$$file" && echo , || exit 1; \
	done >$@.new && mv $@.new $@
