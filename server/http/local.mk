libserver_a_SOURCES += \
	server/http/http.h \
	server/http/server.h
