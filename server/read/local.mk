libserver_a_SOURCES += \
	server/read/coordinates.c \
	server/read/gpx.c \
	server/read/limits.h \
	server/read/pace.c server/read/pace.h \
	server/read/read.c server/read/read.h \
	server/read/reading.c server/read/reading.h \
	server/read/report.c server/read/report.h \
	server/read/settings.c server/read/settings.h \
	server/read/json/events.c server/read/json/events.h \
	server/read/json/item.c server/read/json/item.h \
	server/read/json/json.c \
	server/read/json/position.c server/read/json/position.h \
	server/read/lines/assemble.c server/read/lines/assemble.h \
	server/read/lines/builder.c server/read/lines/builder.h \
	server/read/lines/frame.c server/read/lines/frame.h \
	server/read/lines/kind.c server/read/lines/kind.h \
	server/read/lines/name_table.c server/read/lines/name_table.h \
	server/read/lines/oddities.c server/read/lines/oddities.h \
	server/read/lines/order.c server/read/lines/order.h \
	server/read/stream/decode.c server/read/stream/decode.h \
	server/read/stream/gunzip.c server/read/stream/gunzip.h \
	server/read/stream/input.c server/read/stream/input.h \
	server/read/stream/sniff.c server/read/stream/sniff.h \
	server/read/table/delimited.c \
	server/read/table/fields.c server/read/table/fields.h \
	server/read/table/geometry_table.c \
	server/read/table/grouping.c server/read/table/grouping.h \
	server/read/table/header.c server/read/table/header.h \
	server/read/table/layouts.h \
	server/read/table/long_table.c \
	server/read/table/meaning.c server/read/table/meaning.h \
	server/read/table/named.c server/read/table/named.h \
	server/read/table/plan.c server/read/table/plan.h \
	server/read/table/plan_points.c \
	server/read/table/plan_wide.c \
	server/read/table/planning.h \
	server/read/table/preview.c server/read/table/preview.h \
	server/read/table/row.h \
	server/read/table/split.c server/read/table/split.h \
	server/read/table/table.c server/read/table/table.h \
	server/read/table/watch.c server/read/table/watch.h \
	server/read/table/when.c server/read/table/when.h \
	server/read/table/wide_table.c \
	server/read/values/cell.c server/read/values/cell.h \
	server/read/values/geometry.c server/read/values/geometry.h \
	server/read/values/moment.c server/read/values/moment.h \
	server/read/values/number.c server/read/values/number.h \
	server/read/values/timeline.c server/read/values/timeline.h \
	server/read/values/value_type.c server/read/values/value_type.h
