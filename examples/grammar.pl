% A small English grammar that builds a parse tree and checks agreement in number.
%
%   ?- phrase(sentence(Tree), [the, cat, sees, dogs]).
%   ?- length(Words, 3), phrase(sentence(_), Words).

sentence(s(Subject, Action)) --> noun_phrase(Number, Subject), verb_phrase(Number, Action).

noun_phrase(Number, np(Article, Noun)) --> article(Number, Article), noun(Number, Noun).
noun_phrase(plural, np(Noun)) --> noun(plural, Noun).

verb_phrase(Number, vp(Verb)) --> verb(intransitive, Number, Verb).
verb_phrase(Number, vp(Verb, Object)) --> verb(transitive, Number, Verb), noun_phrase(_, Object).

article(_, the) --> [the].
article(singular, a) --> [a].

noun(singular, Noun) --> [Noun], { noun_forms(Noun, _) }.
noun(plural, Noun) --> [Noun], { noun_forms(_, Noun) }.

verb(Kind, singular, Verb) --> [Verb], { verb_forms(Kind, Verb, _) }.
verb(Kind, plural, Verb) --> [Verb], { verb_forms(Kind, _, Verb) }.

noun_forms(cat, cats).
noun_forms(dog, dogs).

verb_forms(intransitive, sleeps, sleep).
verb_forms(transitive, sees, see).
