libserver_a_SOURCES += \
	server/http/access.c server/http/access.h \
	server/http/admit.c \
	server/http/answer.c \
	server/http/body.c \
	server/http/connections.c server/http/connections.h \
	server/http/exchange.c server/http/exchange.h \
	server/http/form.c server/http/form.h \
	server/http/http.h \
	server/http/lanes.c server/http/lanes.h \
	server/http/listen.c \
	server/http/log.c server/http/log.h \
	server/http/metrics.c server/http/metrics.h \
	server/http/server.c server/http/server.h \
	server/http/target.c server/http/target.h \
	server/http/wire.c
