% Big integers: digits of pi by Gibbons's spigot, and the digits of a factorial.
pi_digits(0, _, _, _, _, []) :- !.
pi_digits(N, Q, R, T, I, [Digit|Digits]) :-
    U is 3 * (3 * I + 1) * (3 * I + 2),
    Digit is (Q * (27 * I - 12) + 5 * R) // (5 * T),
    Q1 is 10 * Q * I * (2 * I - 1),
    R1 is 10 * U * (Q * (5 * I - 2) + R - Digit * T),
    T1 is T * U,
    M is N - 1, J is I + 1,
    pi_digits(M, Q1, R1, T1, J, Digits).

factorial(0, 1) :- !.
factorial(N, F) :- M is N - 1, factorial(M, G), F is N * G.

run(N, Sum-Length) :-
    pi_digits(N, 1, 180, 60, 2, Digits),
    Digits = [3, 1, 4, 1, 5|_],
    sum_list(Digits, Sum),
    factorial(5000, F),
    number_codes(F, Codes),
    length(Codes, Length).
top :- run(1500, 6775-16326).
