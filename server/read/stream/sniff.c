#include "server/read/stream/sniff.h"

#include "server/base/array.h"

#define MAGIC(bytes)                                                                               \
    { bytes, sizeof(bytes) - 1 }

static const char SAVE_SHEET[] = "Save the sheet as CSV, or run: ogr2ogr -f CSV out.csv FILE";
static const char USE_GDAL[] = "Convert it: ogr2ogr -f GeoJSON -t_srs EPSG:4326 out.geojson FILE";
static const char USE_GZIP[] = "Unpack it, and send the file inside, plain or gzipped.";

/* The first row that fits names the file. */
static const struct {
    uint32_t offset;
    Cell magic;
    const char *inside; /* text that the head must hold as well, or NULL */
    const char *name, *remedy;
} KNOWN[] = {
    {0, MAGIC("PK\3\4"), "xl/", "an Excel workbook (xlsx)", SAVE_SHEET},
    {0, MAGIC("PK\3\4"), "[Content_Types]", "an Excel workbook (xlsx)", SAVE_SHEET},
    {0, MAGIC("PK\3\4"), "opendocument", "an OpenDocument workbook (ods)", SAVE_SHEET},
    {0, MAGIC("PK\3\4"), ".kml", "a KMZ file (KML in a zip archive)", USE_GDAL},
    {0, MAGIC("PK\3\4"), ".shp", "a shapefile in a zip archive", USE_GDAL},
    {0, MAGIC("PK\3\4"), NULL, "a zip archive",
     "Unzip it, and send the file inside, plain or gzipped."},
    {0, MAGIC("PK\5\6"), NULL, "an empty zip archive", "Send a CSV, JSON or GPX file."},
    {0, MAGIC("\xd0\xcf\x11\xe0"), NULL, "an Excel workbook (xls)", SAVE_SHEET},
    {0, MAGIC("PAR1\x15"), NULL, "a Parquet file",
     "Convert it to CSV: pandas.read_parquet(FILE).to_csv('out.csv')"},
    {0, MAGIC("ARROW1\0"), NULL, "an Arrow (Feather) file",
     "Convert it to CSV: pandas.read_feather(FILE).to_csv('out.csv')"},
    {0, MAGIC("\0\0\x27\x0a"), NULL, "a shapefile", USE_GDAL},
    {0, MAGIC("fgb\3"), NULL, "a FlatGeobuf file", USE_GDAL},
    {0, MAGIC("SQLite format 3"), NULL, "a GeoPackage or another SQLite database", USE_GDAL},
    {0, MAGIC("\x89HDF"), NULL, "an HDF5 or NetCDF file", "Export the lines as CSV."},
    {0, MAGIC("CDF\1"), NULL, "a NetCDF file", "Export the lines as CSV."},
    {0, MAGIC("\x93NUMPY"), NULL, "a NumPy array", "Write it as CSV with numpy.savetxt."},
    {7, MAGIC("\0.FIT"), NULL, "a FIT activity", "Export it as GPX."},
    {0, MAGIC("\x89PNG"), NULL, "a PNG picture", "Send the data that it shows."},
    {0, MAGIC("%PDF-"), NULL, "a PDF document", "Send the data as CSV."},
    {0, MAGIC("BZh"), "1AY&SY", "compressed with bzip2", USE_GZIP},
    {0, MAGIC("\xfd\x37zXZ"), NULL, "compressed with xz", USE_GZIP},
    {0, MAGIC("\x28\xb5\x2f\xfd"), NULL, "compressed with Zstandard", USE_GZIP},
    {0, MAGIC("7z\xbc\xaf"), NULL, "a 7-Zip archive", USE_GZIP},
    {0, MAGIC("\x1f\x8b"), NULL, "gzipped more than twice over", USE_GZIP},
    {256, MAGIC("\0ustar"), NULL, "a tar archive", USE_GZIP},
};

bool sniff_refuse_known(Cell head, Error *error) {
    for (size_t i = 0; i < ARRAY_COUNT(KNOWN); i++) {
        Cell magic = KNOWN[i].magic;
        const char *inside = KNOWN[i].inside;
        if (head.size >= KNOWN[i].offset + magic.size &&
            memcmp(head.text + KNOWN[i].offset, magic.text, magic.size) == 0 &&
            (!inside || memmem(head.text, head.size, inside, strlen(inside))))
            return error_set(error, ERROR_UNREADABLE, "The file is %s, which is not read. %s",
                             KNOWN[i].name, KNOWN[i].remedy);
    }
    return true;
}

bool sniff_refuse_binary(Cell head, Error *error) {
    /* One byte in ten of random data is a control character. Text may have a stray few. */
    uint32_t controls = 0, nuls = 0;
    for (uint32_t i = 0; i < head.size; i++) {
        unsigned char c = (unsigned char)head.text[i];
        nuls += c == 0;
        controls += (c > 0 && c < '\t') || (c > '\r' && c < 0x1a);
    }
    return (controls <= 2 + head.size / 50 && nuls <= head.size / 2) ||
           error_set(error, ERROR_UNREADABLE,
                     "The file is binary data, not text. Send a CSV table, GeoJSON, JSON or GPX, "
                     "plain or gzipped. If it is text, pass its encoding.");
}

/* Whether the text after an opening bracket goes on as JSON does, unlike a title in brackets. */
static bool continues_as_json(Cell rest) {
    rest = cell_trim(rest);
    return rest.size == 0 || strchr("[]{\"-", rest.text[0]) || is_digit(rest.text[0]) ||
           cell_drop_prefix(&rest, "null");
}

/* JSON under these is refused, and the JSON reader is the one that can say why. */
static Cell skip_fence_and_comments(Cell head) {
    for (Cell rest = head = cell_trim(head);
         cell_drop_prefix(&rest, "```") || cell_drop_prefix(&rest, "//"); rest = head) {
        const char *end = memchr(rest.text, '\n', rest.size);
        head = end ? cell_trim(cell_after(rest, (uint32_t)(end - rest.text))) : CELL_EMPTY;
    }
    return head;
}

Format sniff_format(Cell head) {
    head = skip_fence_and_comments(head);
    /* A GeoJSON text sequence starts each feature with a record separator. */
    if (cell_drop_prefix(&head, "{") || cell_drop_prefix(&head, "\x1e") ||
        (cell_drop_prefix(&head, "[") && continues_as_json(head)))
        return FORMAT_JSON;
    if (!cell_drop_prefix(&head, "<"))
        return FORMAT_TABLE;
    /* Stooq and MetaStock name their columns <TICKER>,<DATE>. */
    const char *close = memchr(head.text, '>', head.size);
    bool is_header = close && close + 1 < head.text + head.size && close[1] &&
                     strchr(",;\t", close[1]) && !memchr(head.text, '=', close - head.text);
    return is_header ? FORMAT_TABLE : FORMAT_GPX;
}
