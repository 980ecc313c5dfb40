libserver_a_SOURCES += \
	server/lists/csv.c server/lists/csv.h \
	server/lists/distribution.c server/lists/distribution.h \
	server/lists/oddity.c server/lists/oddity.h \
	server/lists/page.c server/lists/page.h \
	server/lists/phrases.c server/lists/phrases.h \
	server/lists/sentence.c server/lists/sentence.h
