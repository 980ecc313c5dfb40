libserver_a_SOURCES += \
	server/model/attribute.c server/model/attribute.h \
	server/model/content.c server/model/content.h \
	server/model/grouping.c server/model/grouping.h \
	server/model/summary_report.c server/model/summary_report.h
