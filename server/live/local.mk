libserver_a_SOURCES += \
	server/live/append.c server/live/append.h \
	server/live/batch.c server/live/batch.h \
	server/live/encoding.c server/live/encoding.h \
	server/live/inherited.c server/live/inherited.h \
	server/live/lines.c server/live/lines.h \
	server/live/manifest.c server/live/manifest.h \
	server/live/merge.c server/live/merge.h \
	server/live/removal.c server/live/removal.h \
	server/live/rows.c server/live/rows.h \
	server/live/segment.c server/live/segment.h \
	server/live/counts.c server/live/counts.h \
	server/live/merge_policy.c server/live/merge_policy.h \
	server/live/upload.c server/live/upload.h
