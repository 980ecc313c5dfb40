libserver_a_SOURCES += \
	server/figure/axes.c server/figure/axes.h \
	server/figure/axis.c server/figure/axis.h \
	server/figure/canvas.c server/figure/canvas.h \
	server/figure/chart.c server/figure/chart.h \
	server/figure/colour_bar.c server/figure/colour_bar.h \
	server/figure/dates.c server/figure/dates.h \
	server/figure/decimal.c server/figure/decimal.h \
	server/figure/figure.c server/figure/figure.h \
	server/figure/layout.c server/figure/layout.h \
	server/figure/legend.c server/figure/legend.h \
	server/figure/locators.c server/figure/locators.h \
	server/figure/paint.c server/figure/paint.h \
	server/figure/painter.c server/figure/painter.h \
	server/figure/painter_process.c server/figure/painter_process.h \
	server/figure/spec.h \
	server/figure/surface.c server/figure/surface.h \
	server/figure/svg.c server/figure/svg.h \
	server/figure/text.c server/figure/text.h \
	server/figure/ticks.c server/figure/ticks.h \
	server/figure/typeset.c server/figure/typeset.h \
	server/figure/widths.c server/figure/widths.h
