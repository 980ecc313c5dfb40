libserver_a_SOURCES += \
	server/params/bind_filter.c server/params/bind_filter.h \
	server/params/definitions.c server/params/definitions.h \
	server/params/params.h \
	server/params/parse.c server/params/parse.h \
	server/params/rules.c server/params/rules.h \
	server/params/values.c server/params/values.h \
	server/params/write.c server/params/write.h
