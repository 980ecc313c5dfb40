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

remote_write_code = schema/remote_write.pb-c.c schema/remote_write.pb-c.h
nodist_libserver_a_SOURCES += $(remote_write_code)
BUILT_SOURCES += $(remote_write_code)
CLEANFILES += $(remote_write_code)
EXTRA_DIST += schema/remote_write.proto

server/read/remote_write.$(OBJEXT) server/read/write_request.$(OBJEXT): schema/remote_write.pb-c.h
# A pattern with two targets runs once for both.
schema/%.pb-c.c schema/%.pb-c.h: schema/%.proto
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(PROTOC_C) --proto_path=$(<D) --c_out=$(@D) $<
