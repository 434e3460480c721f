// The types that tie each message's id to its values, and every translation to the English catalogue.
//
// A template marks its values in one of three ways:
//   %{name}              a text or a number, as it is
//   %{count:cell|cells}  a number with its noun, such as `1,200 cells`; a language without plurals gives one noun
//   %{count?is|are}      only the word that goes with the number
import type { ENGLISH } from './en/index.js';

type Catalogue = typeof ENGLISH;
type Area = keyof Catalogue;

/** The file of the catalogue and the message's name in it, such as `common.didYouMean`. */
export type MessageId = { [A in Area]: `${A}.${keyof Catalogue[A] & string}` }[Area];

export type Translation<A extends Area> = Record<keyof Catalogue[A], string>;

type TemplateOf<Id> = Id extends `${infer A extends Area}.${infer Name}`
  ? Catalogue[A][Name & keyof Catalogue[A]]
  : never;

type Placeholders<Template> = Template extends `${string}%{${infer Inside}}${infer Rest}`
  ? Inside | Placeholders<Rest>
  : never;

type NameOf<Placeholder> = Placeholder extends `${infer Name}${':' | '?'}${string}` ? Name : Placeholder;

/** The values that a message needs. A counted one is a number, and any other is a `Value`. */
export type ValuesOf<Id extends MessageId, Value> = {
  [P in Placeholders<TemplateOf<Id>> as NameOf<P>]: P extends NameOf<P> ? Value : number;
};
