libserver_a_SOURCES += \
	server/picture/frame.c server/picture/frame.h \
	server/picture/picture.c server/picture/picture.h \
	server/picture/ranked.c server/picture/ranked.h \
	server/picture/ranked_csv.c server/picture/ranked_csv.h \
	server/picture/ranked_rows.c server/picture/ranked_rows.h
