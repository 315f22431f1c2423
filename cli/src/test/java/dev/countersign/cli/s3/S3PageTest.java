package dev.countersign.cli.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class S3PageTest {
  private static final String ENTRY =
      """
      <%1$s><Key>a+b%%2B</Key><VersionId>%2$s</VersionId><IsLatest>%3$s</IsLatest><Size>1</Size>
      <LastModified>2030-01-01T00:00:0%4$dZ</LastModified></%1$s>""";

  @Test
  void markersThatAreListedApartFallIntoPlace() throws S3Exception {
    S3Page page =
        page(
            ENTRY.formatted("DeleteMarker", "third", false, 2)
                + ENTRY.formatted("Version", "fourth", true, 2)
                + ENTRY.formatted("Version", "second", false, 1)
                + ENTRY.formatted("Version", "first", false, 1));

    assertThat(S3Bucket.oldestFirst(page.entries()))
        .extracting(S3Version::id)
        .containsExactly("first", "second", "third", "fourth");
  }

  @Test
  void versionsKeepTheirListedOrderWhateverTheirTimes() throws S3Exception {
    S3Page page =
        page(
            ENTRY.formatted("Version", "third", true, 2)
                + ENTRY.formatted("Version", "second", false, 1)
                + ENTRY.formatted("Version", "null", false, 2));

    assertThat(S3Bucket.oldestFirst(page.entries()))
        .extracting(S3Version::id)
        .containsExactly("null", "second", "third");
  }

  @Test
  void aNameIsDecodedOnlyIfTheServerSaysThatItEncodedIt() throws S3Exception {
    String entry = ENTRY.formatted("Contents", "", true, 1);

    assertThat(page(entry).entries().get(0).key()).isEqualTo("a+b%2B");
    assertThat(page("<EncodingType>url</EncodingType>" + entry).entries().get(0).key())
        .isEqualTo("a b+");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "<NextKeyMarker>same</NextKeyMarker>"})
  void aListingThatCannotGoOnIsRefused(String marker) throws S3Exception {
    S3Page page = page("<IsTruncated>true</IsTruncated>" + marker);

    assertThatThrownBy(() -> page.next(Map.of("key-marker", "same")))
        .hasMessageContaining("malformed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{}", "<a>", "<!DOCTYPE a [<!ENTITY e 'x'>]><a>&e;</a>"})
  void whatIsNotPlainXmlIsRefused(String document) {
    assertThatThrownBy(() -> XmlElement.parse(document)).hasMessageContaining("not XML");
  }

  @Test
  void textStaysTextWhenItIsWritten() throws S3Exception {
    XmlElement tag = XmlElement.of("Value", " <b>&amp;]]>\r ");

    assertThat(XmlElement.parse(tag.toXml())).isEqualTo(tag);
  }

  private static S3Page page(String content) throws S3Exception {
    return new S3Page(XmlElement.parse("<List>" + content + "</List>"));
  }
}
