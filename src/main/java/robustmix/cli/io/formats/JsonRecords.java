package robustmix.cli.io.formats;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import robustmix.cli.io.Encodings;
import robustmix.cli.io.Source;
import robustmix.cli.io.columns.FeatureColumns;
import robustmix.cli.io.text.RecordReader;
import robustmix.error.BadInputException;

/**
 * The records of a JSON file, one at a time: the elements of an array, objects in a row, or the
 * rows of a {@link JsonDocument}.
 */
final class JsonRecords implements Iterator<JsonNode> {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature());

  /** A document is held in memory, at some ten bytes for each of its characters. */
  private static final int MAX_DOCUMENT = 50_000_000;

  private final String name;
  private final String encoding;
  private final JsonParser parser;
  private long sinceRecord;
  private long limit = MAX_DOCUMENT;
  private @Nullable Iterator<JsonNode> document;
  private @Nullable JsonNode ahead;

  JsonRecords(InputStream bytes, String encoding, String name) throws IOException {
    this.name = name;
    this.encoding = encoding;
    parser =
        JSON.createParser(
            new FilterReader(new InputStreamReader(bytes, Charset.forName(encoding).newDecoder())) {
              private boolean started;

              @Override
              public int read(char[] buffer, int offset, int length) throws IOException {
                checkLength();
                int count = super.read(buffer, offset, length);
                if (!started && count > 0 && buffer[offset] == '\ufeff') {
                  buffer[offset] = ' ';
                }
                started = true;
                sinceRecord += count;
                return count;
              }
            });
    try {
      readFirst();
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  /** An object that is all of its file may be a whole table. */
  private void readFirst() throws IOException {
    if (parser.nextToken() == JsonToken.START_OBJECT) {
      JsonNode first = JSON.readTree(parser);
      document = parser.nextToken() == null ? JsonDocument.rows(first).orElse(null) : null;
      ahead = document == null ? first : null;
    }
    limit = RecordReader.MAX_LENGTH;
    if (document == null) {
      checkLength();
    }
  }

  private void checkLength() {
    if (sinceRecord > limit) {
      throw new BadInputException(
          "A record of %s is longer than the limit of %d characters. Each row must be an object of"
              + " its own, on a line or in an array at the top; pandas writes that with"
              + " orient=\"records\".",
          name, limit);
    }
  }

  boolean isDocument() {
    return document != null;
  }

  /** Between records, the parser stands on the first token that is not yet used. */
  @Override
  public boolean hasNext() {
    if (document != null) {
      return document.hasNext();
    }
    try {
      for (JsonToken token;
          ahead == null && (token = parser.currentToken()) != null;
          parser.nextToken()) {
        sinceRecord = 0;
        boolean outerArray =
            token == JsonToken.END_ARRAY
                || (token == JsonToken.START_ARRAY
                    && parser.getParsingContext().getParent().inRoot());
        if (!outerArray && !token.isStructStart()) {
          throw new BadInputException(
              "Line %d of %s has a bare value, where each row must be an object or an array.",
              line(), name);
        }
        JsonNode value = outerArray ? null : JSON.<JsonNode>readTree(parser);
        ahead =
            value != null && value.isArray()
                ? JSON.createObjectNode().set(FeatureColumns.FEATURES, value)
                : value;
      }
      return ahead != null;
    } catch (IOException e) {
      throw unreadable(e);
    }
  }

  private BadInputException unreadable(IOException cause) {
    return cause instanceof CharacterCodingException
        ? Encodings.mismatch(name, encoding, line())
        : Source.unreadable(name + " as JSON at line " + line(), cause);
  }

  @SuppressWarnings("deprecation") // Its successor is newer than some Spark's Jackson.
  private long line() {
    return parser.getCurrentLocation().getLineNr();
  }

  @Override
  public JsonNode next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    JsonNode record = document != null ? document.next() : Objects.requireNonNull(ahead);
    ahead = null;
    return record;
  }
}
