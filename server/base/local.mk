libserver_a_SOURCES += \
	server/base/allocator.c server/base/allocator.h \
	server/base/array.c server/base/array.h \
	server/base/bytes.c server/base/bytes.h \
	server/base/csv_text.c server/base/csv_text.h \
	server/base/source.h
