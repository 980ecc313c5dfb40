libserver_a_SOURCES += \
	server/base/array.c server/base/array.h \
	server/base/bytes.c server/base/bytes.h \
	server/base/csv_text.c server/base/csv_text.h \
	server/base/label_text.c server/base/label_text.h \
	server/base/source.c server/base/source.h
