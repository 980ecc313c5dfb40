libserver_a_SOURCES += \
	server/store/backlog.c server/store/backlog.h \
	server/store/backup.c server/store/backup.h \
	server/store/chunks.c server/store/chunks.h \
	server/store/database.c server/store/database.h \
	server/store/derived.c server/store/derived.h \
	server/store/derived_key.h \
	server/store/early.c server/store/early.h \
	server/store/format.c server/store/format.h \
	server/store/layout.c server/store/layout.h \
	server/store/lines.c server/store/lines.h \
	server/store/mbtiles.c server/store/mbtiles.h \
	server/store/names.c server/store/names.h \
	server/store/record.c server/store/record.h \
	server/store/scene_index.c server/store/scene_index.h \
	server/store/segments.c server/store/segments.h \
	server/store/segments_form.c server/store/segments_form.h \
	server/store/sql.c server/store/sql.h \
	server/store/staged.c server/store/staged.h \
	server/store/store.c server/store/store.h
