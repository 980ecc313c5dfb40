libserver_a_SOURCES += \
	server/datasets/catalog.c server/datasets/catalog.h \
	server/datasets/dataset.c server/datasets/dataset.h \
	server/datasets/derivation.c server/datasets/derivation.h \
	server/datasets/derived.c server/datasets/derived.h \
	server/datasets/filtered.c server/datasets/filtered.h \
	server/datasets/ids.c server/datasets/ids.h \
	server/datasets/loaded.c server/datasets/loaded.h \
	server/datasets/scores.c server/datasets/scores.h
