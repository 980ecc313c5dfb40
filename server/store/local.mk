libserver_a_SOURCES += server/store/mbtiles.h server/store/record.h server/store/store.h
