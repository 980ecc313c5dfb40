libserver_a_SOURCES += \
	server/figure/axes.c server/figure/axes.h \
	server/figure/chart.c server/figure/chart.h \
	server/figure/colour_bar.c server/figure/colour_bar.h \
	server/figure/dates.c \
	server/figure/decimal.c server/figure/decimal.h \
	server/figure/figure.c server/figure/figure.h \
	server/figure/ladders.c server/figure/ladders.h \
	server/figure/layout.h \
	server/figure/legend.c server/figure/legend.h \
	server/figure/paint.c \
	server/figure/sheet.c server/figure/sheet.h \
	server/figure/svg.c server/figure/svg.h \
	server/figure/text.c server/figure/text.h \
	server/figure/ticks.c server/figure/ticks.h
