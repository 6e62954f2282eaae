% Output: a table with columns, a board drawn by write/1, and quoted terms.
row(N) :-
    Price is N * 1.25, Total is N * 1009,
    format("~w~t~12|~a~t~24|~t~2f~36|~t~D~50|~n", [item(N), bolts, Price, Total]),
    format("~w has ~d parts: ~q~n", [N, 3, ['Bolt', nut-2, "washer"]]),
    forall(between(1, 8, Column), square(N, Column)),
    nl.

square(Row, Column) :- ( (Row + Column) mod 2 =:= 0 -> write('#') ; write(Column) ), tab(1).

run(N, Length) :- with_output_to(string(Text), forall(between(1, N, I), row(I))), string_length(Text, Length).
top :- run(5000, 548893).
