libserver_a_SOURCES += \
	server/datasets/carried.c server/datasets/carried.h \
	server/datasets/catalog.c server/datasets/catalog.h \
	server/datasets/changes.c server/datasets/changes.h \
	server/datasets/dataset.c server/datasets/dataset.h \
	server/datasets/derivation.c server/datasets/derivation.h \
	server/datasets/derived.c server/datasets/derived.h \
	server/datasets/edit.c server/datasets/edit.h \
	server/datasets/feeds.c server/datasets/feeds.h \
	server/datasets/filtered.c server/datasets/filtered.h \
	server/datasets/ids.c server/datasets/ids.h \
	server/datasets/loaded.c server/datasets/loaded.h \
	server/datasets/plain.c server/datasets/plain.h \
	server/datasets/registry.c server/datasets/registry.h \
	server/datasets/scores.c server/datasets/scores.h \
	server/datasets/snapshot.c server/datasets/snapshot.h \
	server/datasets/upkeep.c server/datasets/upkeep.h
