libserver_a_SOURCES += \
	server/routes/anomaly_metrics.c server/routes/anomaly_metrics.h \
	server/routes/answer.c server/routes/answer.h \
	server/routes/batches.c server/routes/batches.h \
	server/routes/change.c server/routes/change.h \
	server/routes/datasets.c server/routes/datasets.h \
	server/routes/description.c server/routes/description.h \
	server/routes/document.c server/routes/document.h \
	server/routes/endpoint.h \
	server/routes/geojson.c server/routes/geojson.h \
	server/routes/histogram.c server/routes/histogram.h \
	server/routes/lines.c server/routes/lines.h \
	server/routes/maps.c server/routes/maps.h \
	server/routes/openapi.c server/routes/openapi.h \
	server/routes/pictures.c server/routes/pictures.h \
	server/routes/remote_write.c server/routes/remote_write.h \
	server/routes/routes.c server/routes/routes.h \
	server/routes/rows.c server/routes/rows.h \
	server/routes/site.c server/routes/site.h \
	server/routes/tag.c server/routes/tag.h
BUILT_SOURCES += server/routes/components.inc
CLEANFILES += server/routes/components.inc
EXTRA_DIST += schema/components.json

server/routes/openapi.$(OBJEXT): server/routes/components.inc
server/routes/components.inc: schema/components.json
	$(AM_V_GEN)$(MKDIR_P) $(@D) && od -An -v -tu1 $< | \
		sed 's/ *\([0-9][0-9]*\)/\1,/g' >$@.new && mv $@.new $@
