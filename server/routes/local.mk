libserver_a_SOURCES += server/routes/routes.h
