libserver_a_SOURCES += server/datasets/catalog.h server/datasets/dataset.h
