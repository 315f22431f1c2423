package dev.countersign.service.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.quarkus.qute.Engine;
import io.quarkus.qute.ReflectionValueResolver;
import io.quarkus.qute.TemplateException;
import java.util.List;
import org.junit.jupiter.api.Test;

class NoReflectionResolverTest {
  private final Engine engine =
      Engine.builder()
          .addDefaults()
          .addValueResolver(new ReflectionValueResolver())
          .addValueResolver(new NoReflectionResolver())
          .build();

  @Test
  void refusesAPropertyThatOnlyReflectionCanRead() {
    Frame.Link link = new Frame.Link("Files", "/files/", true);
    assertThatThrownBy(() -> engine.parse("{link.label}").data("link", link).render())
        .isInstanceOf(TemplateException.class)
        .hasMessageContaining("no resolver for dev.countersign.service.web.Frame$Link.label");
  }

  @Test
  void leavesBuiltInResolversAndEnclosingScopesAlone() {
    String page =
        engine
            .parse("{#for name in names}{name} of {names.size}, {absent ?: 'none'}; {/for}")
            .data("names", List.of("a", "b"))
            .render();
    assertThat(page).isEqualTo("a of 2, none; b of 2, none; ");
  }
}
