libserver_a_SOURCES += \
	server/http/access.c server/http/access.h \
	server/http/admit.c server/http/admit.h \
	server/http/answer.c server/http/answer.h \
	server/http/body.c server/http/body.h \
	server/http/budget.c server/http/budget.h \
	server/http/conditions.c server/http/conditions.h \
	server/http/connections.c server/http/connections.h \
	server/http/exchange.c server/http/exchange.h \
	server/http/form.c server/http/form.h \
	server/http/http.h \
	server/http/lengths.c server/http/lengths.h \
	server/http/lifecycle.c server/http/lifecycle.h \
	server/http/listen.c server/http/listen.h \
	server/http/log.c server/http/log.h \
	server/http/metrics.c server/http/metrics.h \
	server/http/monitoring.c server/http/monitoring.h \
	server/http/options.h \
	server/http/problem.c server/http/problem.h \
	server/http/prometheus.c server/http/prometheus.h \
	server/http/queues.c server/http/queues.h \
	server/http/request.c server/http/request.h \
	server/http/reserve.c server/http/reserve.h \
	server/http/response.c server/http/response.h \
	server/http/schedule.c server/http/schedule.h \
	server/http/server.c server/http/server.h \
	server/http/state.h \
	server/http/target.c server/http/target.h \
	server/http/wire.c server/http/wire.h
