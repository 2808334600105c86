package robustmix.io;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import robustmix.error.BadInputException;

/** The records of a JSON file, one at a time: the elements of an array, or objects in a row. */
final class JsonRecords implements Iterator<JsonNode> {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature());

  private final String name;
  private final JsonParser parser;
  private long sinceRecord;
  private @Nullable JsonNode ahead;

  JsonRecords(InputStream bytes, String encoding, String name) throws IOException {
    this.name = name;
    Reader text =
        new BufferedReader(new InputStreamReader(bytes, Charset.forName(encoding).newDecoder()));
    text.mark(1);
    if (text.read() != '\ufeff') {
      text.reset();
    }
    parser =
        JSON.createParser(
            new FilterReader(text) {
              @Override
              public int read(char[] buffer, int offset, int length) throws IOException {
                if (sinceRecord > RecordReader.MAX_LENGTH) {
                  throw new BadInputException(
                      "A record of %s is longer than the limit of %d characters. Each row must be"
                          + " an object of its own, on a line or in an array at the top.",
                      name, RecordReader.MAX_LENGTH);
                }
                int count = super.read(buffer, offset, length);
                sinceRecord += count;
                return count;
              }
            });
  }

  @Override
  public boolean hasNext() {
    try {
      for (JsonToken token;
          ahead == null && (token = parser.nextToken()) != null;
          sinceRecord = 0) {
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
      throw Source.unreadable(name + " as JSON at line " + line(), e);
    }
  }

  @SuppressWarnings("deprecation") // Its successor is newer than some Spark's Jackson.
  long line() {
    return parser.getCurrentLocation().getLineNr();
  }

  @Override
  public JsonNode next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    JsonNode record = Objects.requireNonNull(ahead);
    ahead = null;
    return record;
  }
}
