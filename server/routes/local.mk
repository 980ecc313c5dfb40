libserver_a_SOURCES += \
	server/routes/answer.c \
	server/routes/body.c server/routes/body.h \
	server/routes/datasets.c \
	server/routes/endpoint.h \
	server/routes/lines.c \
	server/routes/maps.c \
	server/routes/openapi.c \
	server/routes/pictures.c \
	server/routes/routes.h \
	server/routes/site.c \
	server/routes/table.c
BUILT_SOURCES += server/routes/openapi.inc
CLEANFILES += server/routes/openapi.inc
EXTRA_DIST += schema/openapi.json

server/routes/openapi.$(OBJEXT): server/routes/openapi.inc
server/routes/openapi.inc: schema/openapi.json
	$(AM_V_GEN)$(MKDIR_P) $(@D) && od -An -v -tu1 $< | \
		sed 's/ *\([0-9][0-9]*\)/\1,/g' >$@.new && mv $@.new $@
