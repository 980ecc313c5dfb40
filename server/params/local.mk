libserver_a_SOURCES += \
	server/params/params.c server/params/params.h \
	server/params/rules.c \
	server/params/table.c server/params/table.h \
	server/params/values.c server/params/values.h \
	server/params/write.c
