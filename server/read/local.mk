libserver_a_SOURCES += \
	server/read/gpx.c server/read/gpx.h \
	server/read/gpx_names.c server/read/gpx_names.h \
	server/read/read.c server/read/read.h \
	server/read/base/cell.c server/read/base/cell.h \
	server/read/base/limits.h \
	server/read/base/options.h \
	server/read/base/progress.c server/read/base/progress.h \
	server/read/base/report.c server/read/base/report.h \
	server/read/json/events.c server/read/json/events.h \
	server/read/json/item.c server/read/json/item.h \
	server/read/json/json.c server/read/json/json.h \
	server/read/json/position.c server/read/json/position.h \
	server/read/json/prometheus.c server/read/json/prometheus.h \
	server/read/lines/assemble.c server/read/lines/assemble.h \
	server/read/lines/frame.c server/read/lines/frame.h \
	server/read/lines/kind.c server/read/lines/kind.h \
	server/read/lines/order.c server/read/lines/order.h \
	server/read/lines/warnings.c server/read/lines/warnings.h \
	server/read/state/builder.c server/read/state/builder.h \
	server/read/state/name_table.c server/read/state/name_table.h \
	server/read/state/reading.c server/read/state/reading.h \
	server/read/state/settings.c server/read/state/settings.h \
	server/read/stream/decode.c server/read/stream/decode.h \
	server/read/stream/gunzip.c server/read/stream/gunzip.h \
	server/read/stream/input.c server/read/stream/input.h \
	server/read/stream/sniff.c server/read/stream/sniff.h \
	server/read/table/cut_short.c server/read/table/cut_short.h \
	server/read/table/delimited.c server/read/table/delimited.h \
	server/read/table/fields.c server/read/table/fields.h \
	server/read/table/geometry_table.c server/read/table/geometry_table.h \
	server/read/table/grouping.c server/read/table/grouping.h \
	server/read/table/header.c server/read/table/header.h \
	server/read/table/id_check.c server/read/table/id_check.h \
	server/read/table/long_table.c server/read/table/long_table.h \
	server/read/table/meaning.c server/read/table/meaning.h \
	server/read/table/named.c server/read/table/named.h \
	server/read/table/plan.c server/read/table/plan.h \
	server/read/table/plan_points.c server/read/table/plan_points.h \
	server/read/table/plan_wide.c server/read/table/plan_wide.h \
	server/read/table/planner.c server/read/table/planner.h \
	server/read/table/preview.c server/read/table/preview.h \
	server/read/table/row.h \
	server/read/table/split.c server/read/table/split.h \
	server/read/table/table.h \
	server/read/table/table_reader.c server/read/table/table_reader.h \
	server/read/table/time_columns.c server/read/table/time_columns.h \
	server/read/table/wide_table.c server/read/table/wide_table.h \
	server/read/values/coordinates.c server/read/values/coordinates.h \
	server/read/values/geometry.c server/read/values/geometry.h \
	server/read/values/moment.c server/read/values/moment.h \
	server/read/values/number.c server/read/values/number.h \
	server/read/values/timeline.c server/read/values/timeline.h \
	server/read/values/value_type.c server/read/values/value_type.h
