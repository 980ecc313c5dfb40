libserver_a_SOURCES += \
	server/filter/expression.c server/filter/expression.h \
	server/filter/filter.c server/filter/filter.h \
	server/filter/search.c server/filter/search.h \
	server/filter/selection.c server/filter/selection.h \
	server/filter/subset.c server/filter/subset.h \
	server/filter/tokens.c server/filter/tokens.h \
	server/filter/where.c server/filter/where.h
