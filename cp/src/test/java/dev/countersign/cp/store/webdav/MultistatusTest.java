package dev.countersign.cp.store.webdav;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.cp.xml.Element;
import dev.countersign.protocol.InvalidInputException;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MultistatusTest {
  private static final Buffer DOCUMENT =
      Buffer.buffer(
          """
          <?xml version="1.0" encoding="utf-8"?>
          <D:multistatus xmlns:D="DAV:">
            <D:response><D:href>/é</D:href></D:response >
            <response xmlns="DAV:"><href>/b</href><responsedescription/></response>
          </D:multistatus>""");

  @Test
  void chunksMayEndAnywhere() {
    for (int cut = 0; cut <= DOCUMENT.length(); cut++) {
      assertThat(read(DOCUMENT.slice(0, cut), DOCUMENT.slice(cut, DOCUMENT.length())))
          .extracting(response -> response.text("href"))
          .containsExactly("/é", "/b");
    }
  }

  @Test
  void aDocumentThatEndsEarlyFailsWhereverItEnds() {
    for (int cut = 0; cut < DOCUMENT.length(); cut++) {
      Buffer start = DOCUMENT.slice(0, cut);
      assertThatThrownBy(() -> read(start)).isInstanceOf(InvalidInputException.class);
    }
  }

  @Test
  void aFolderAndAnEntryHaveLimits() {
    Buffer root = Buffer.buffer("<multistatus>");
    Buffer one = Buffer.buffer("<response></response>");
    Multistatus full = new Multistatus();
    full.next(root);
    assertThat(full.next(Buffer.buffer(one.toString().repeat(Multistatus.MAX_MEMBERS + 1))))
        .hasSize(Multistatus.MAX_MEMBERS + 1);

    assertThatThrownBy(() -> full.next(one)).hasMessageContaining("more than 200000 entries");
    assertThatThrownBy(
            () -> read(root, Buffer.buffer(" ".repeat(Multistatus.MAX_RESPONSE_BYTES + 1))))
        .hasMessageContaining("longer than");
  }

  private static List<Element> read(Buffer... chunks) {
    Multistatus xml = new Multistatus();
    List<Element> responses = new ArrayList<>();
    for (Buffer chunk : chunks) {
      responses.addAll(xml.next(chunk));
    }
    responses.addAll(xml.end());
    return responses;
  }
}
