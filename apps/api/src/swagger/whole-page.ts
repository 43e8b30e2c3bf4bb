interface Sections {
  keySeq(): { toArray(): string[] };
  filter(keep: (section: unknown, tag: string) => boolean): Sections;
}

interface ListProps {
  specSelectors: { taggedOperations(): Sections };
}

interface System {
  React: { createElement(component: unknown, props: object): unknown };
}

/**
 * From 150 rows on, Swagger UI renders only those near the window, and the browser's search finds no others. This
 * plug-in gives it one section at a time. Its source is sent to the browser, so it can use nothing outside itself.
 */
export const wholePagePlugin = (): object => ({
  wrapComponents: {
    operations:
      (list: unknown, { React }: System) =>
      (props: ListProps): unknown[] => {
        const sections = props.specSelectors.taggedOperations();
        const tags = sections.keySeq().toArray();
        return tags.map((tag) => {
          const taggedOperations = (): Sections => sections.filter((_, other) => other === tag);
          const specSelectors = { ...props.specSelectors, taggedOperations };
          return React.createElement(list, { ...props, key: tag, specSelectors });
        });
      },
  },
});
