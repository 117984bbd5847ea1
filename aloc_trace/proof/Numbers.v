(** * Real numbers that Coq can compute with

    A number is a formula, kept with an estimate of it. Its sign is read off the estimate. If that
    is too near zero, the formula is expanded to see whether it is zero, and if it is not, it is
    estimated again with more places. *)

(** ** Formulas *)

Inductive angle := Degrees (q : Q) | PiOver (d : positive) | PiTimes (n : Z) (d : positive).

Definition radians (a : angle) : R :=
  match a with
  | Degrees q => degrees q
  | PiOver d => PI / IZR (Zpos d)
  | PiTimes n d => IZR n * PI / IZR (Zpos d)
  end.

Definition half_turns (a : angle) : Q :=
  match a with Degrees q => q * (1 # 180) | PiOver d => 1 # d | PiTimes n d => n # d end.

Lemma radians_ok a : radians a = Q2R (half_turns a) * PI.
Proof.
  destruct a; cbn [radians half_turns]; rewrite ?Q2R_mult;
    unfold degrees, Q2R; cbn [Qnum Qden]; lra.
Qed.

Definition complement (a : angle) : Q := (1 # 2) - half_turns a.

Lemma complement_ok a : sin (radians a) = cos (Q2R (complement a) * PI).
Proof.
  unfold complement. rewrite <- cos_shift, radians_ok, Q2R_minus. f_equal.
  change (Q2R (1 # 2)) with (1 * / 2). lra.
Qed.

Inductive formula :=
| Whole (z : Z) | Ratio (q : Q) | Root (z : Z) | Cos (a : angle) | Sin (a : angle)
| Neg (f : formula) | Abs (f : formula) | Over (f : formula) (d : positive)
| Add (f g : formula) | Sub (f g : formula) | Mul (f g : formula) | Div (f g : formula).

Fixpoint value (f : formula) : R :=
  match f with
  | Whole z => IZR z
  | Ratio q => Q2R q
  | Root z => sqrt (IZR z)
  | Cos a => cos (radians a)
  | Sin a => sin (radians a)
  | Neg f => - value f
  | Abs f => Rabs (value f)
  | Over f d => value f / IZR (Zpos d)
  | Add f g => value f + value g
  | Sub f g => value f - value g
  | Mul f g => value f * value g
  | Div f g => value f / value g
  end.

Lemma over_ok x d : x / IZR (Zpos d) = Q2R (1 # d) * x.
Proof. unfold Q2R. cbn [Qnum Qden]. lra. Qed.

Fixpoint estimate_of (bits : positive) (pi : estimate) (f : formula) : estimate :=
  let near := estimate_of bits pi in
  match f with
  | Whole z => near_whole bits z
  | Ratio q => near_multiple q (near_whole bits 1)
  | Root z => near_root bits z
  | Cos a => near_cos bits pi (half_turns a)
  | Sin a => near_cos bits pi (complement a)
  | Neg f => near_negative (near f)
  | Abs _ => Unknown
  | Over f d => near_multiple (1 # d) (near f)
  | Add f g => near_sum (near f) (near g)
  | Sub f g => near_sum (near f) (near_negative (near g))
  | Mul f g => near_product bits (near f) (near g)
  | Div f g => near_product bits (near f) (near_inverse bits (near g))
  end.

Lemma estimate_of_ok bits pi f :
  encloses bits pi PI -> encloses bits (estimate_of bits pi f) (value f).
Proof.
  intro near. induction f; cbn [estimate_of value].
  - apply near_whole_ok.
  - rewrite <- Rmult_1_r. apply near_multiple_ok, near_whole_ok.
  - apply near_root_ok.
  - rewrite radians_ok. now apply near_cos_ok.
  - rewrite complement_ok. now apply near_cos_ok.
  - now apply near_negative_ok.
  - exact I.
  - rewrite over_ok. now apply near_multiple_ok.
  - now apply near_sum_ok.
  - now apply near_sum_ok, near_negative_ok.
  - now apply near_product_ok.
  - now apply near_product_ok, near_inverse_ok.
Qed.

(** ** The exact test for zero *)

Section Expanding.
Variables (s : system) (basis : Z -> R).
Hypothesis laws : lawful s basis.

(* A sum, over a product of positive basis numbers. [None] if the system cannot write the number. *)
Definition fraction : Type := option (terms * list Z).

Definition all_of (keys : list Z) : R := fold_right (fun k x => basis k * x) 1 keys.

Definition stands_for (a : fraction) (x : R) : Prop :=
  match a with
  | Some (top, bottom) => 0 < all_of bottom /\ worth basis top = x * all_of bottom
  | None => True
  end.

Definition times_all (keys : list Z) (ts : terms) : terms :=
  fold_right (fun k => product s [(k, 1%Q)]) ts keys.

Lemma times_all_ok keys ts : worth basis (times_all keys ts) = all_of keys * worth basis ts.
Proof.
  induction keys as [|k keys IH]; cbn [times_all all_of fold_right]; [ring|].
  rewrite product_ok by easy. fold (times_all keys ts) (all_of keys). rewrite IH.
  unfold worth at 1. cbn [sum fst snd]. rewrite Q2R_whole. ring.
Qed.

Lemma all_of_app keys keys' : all_of (keys ++ keys') = all_of keys * all_of keys'.
Proof. unfold all_of. induction keys as [|k keys IH]; cbn; [|rewrite IH]; ring. Qed.

Fixpoint without (k : Z) (keys : list Z) : option (list Z) :=
  match keys with
  | [] => None
  | j :: others => if (j =? k)%Z then Some others else option_map (cons j) (without k others)
  end.

(* What is left of two products once their common factors are taken out. *)
Fixpoint unshared (mine yours : list Z) : list Z * list Z :=
  match mine with
  | [] => ([], yours)
  | k :: others =>
      match without k yours with
      | Some fewer => unshared others fewer
      | None => let (only_mine, only_yours) := unshared others yours in (k :: only_mine, only_yours)
      end
  end.

Lemma without_ok k keys fewer : without k keys = Some fewer -> all_of keys = basis k * all_of fewer.
Proof.
  unfold all_of. revert fewer. induction keys as [|j keys IH]; cbn; [easy|]. intro fewer.
  destruct (Z.eqb_spec j k); [congruence|]. destruct (without k keys); [|easy].
  intros [= <-]. rewrite (IH _ eq_refl). cbn. ring.
Qed.

Lemma unshared_ok mine : forall yours,
  all_of (snd (unshared mine yours)) * all_of mine =
  all_of (fst (unshared mine yours)) * all_of yours.
Proof.
  induction mine as [|k mine IH]; intro yours; [apply Rmult_comm|]. cbn [unshared].
  change (all_of (k :: mine)) with (basis k * all_of mine).
  destruct (without k yours) as [fewer|] eqn:found.
  - rewrite (without_ok _ _ _ found). generalize (f_equal (Rmult (basis k)) (IH fewer)). lra.
  - generalize (f_equal (Rmult (basis k)) (IH yours)). destruct (unshared mine yours).
    unfold all_of. cbn. lra.
Qed.

Lemma all_positive keys : forallb (positive_key s) keys = true -> 0 < all_of keys.
Proof.
  induction keys as [|k keys IH]; cbn; [lra|].
  intros [first%(positive_ok _ _ laws) others%IH]%andb_prop. now apply Rmult_lt_0_compat.
Qed.

(* Zero sheds its divisors, so that they do not swell the sum that it joins. *)
Definition over (top : terms) (bottom : list Z) : fraction :=
  match top with
  | [] => Some ([], [])
  | _ => if forallb (positive_key s) bottom then Some (top, bottom) else None
  end.

Lemma over_stands top bottom x :
  all_of bottom <> 0 -> worth basis top = x * all_of bottom -> stands_for (over top bottom) x.
Proof.
  intros nonzero equation. destruct top; cbn [over].
  - symmetry in equation. apply Rmult_integral in equation as []; cbn; lra.
  - destruct (forallb _ _) eqn:positive; [|easy]. split; auto using all_positive.
Qed.

Definition plainly (ts : option terms) : fraction := option_map (fun top => (top, [])) ts.

Lemma plainly_ok ts x :
  (forall top, ts = Some top -> worth basis top = x) -> stands_for (plainly ts) x.
Proof. destruct ts; [|easy]. intro equation. cbn. rewrite (equation _ eq_refl). lra. Qed.

Definition rational (q : Q) : fraction := plainly (Some (with_term (unit_key s) q [])).

Lemma rational_ok q : stands_for (rational q) (Q2R q).
Proof.
  apply plainly_ok. intros top [= <-]. rewrite with_term_ok, (unit_ok _ _ laws). cbn. ring.
Qed.

Definition fraction_sum (a b : fraction) : fraction :=
  match a, b with
  | Some (top, bottom), Some (top', bottom') =>
      let (mine, yours) := unshared bottom bottom' in
      over (merge (times_all yours top) (times_all mine top')) (yours ++ bottom)
  | _, _ => None
  end.

Definition fraction_product (a b : fraction) : fraction :=
  match a, b with
  | Some (top, bottom), Some (top', bottom') => over (product s top top') (bottom ++ bottom')
  | _, _ => None
  end.

Definition fraction_inverse (a : fraction) : fraction :=
  match a with
  | Some ([(k, q)], []) =>
      if positive_key s k && negb (Qeq_bool q 0) then Some ([(unit_key s, (/ q)%Q)], [k]) else None
  | _ => None
  end.

Lemma unshared_nonzero mine : forall yours,
  all_of yours <> 0 -> all_of (snd (unshared mine yours)) <> 0.
Proof.
  induction mine as [|k mine IH]; intros yours nonzero; [easy|]. cbn [unshared].
  destruct (without k yours) as [fewer|] eqn:found.
  - apply IH. rewrite (without_ok _ _ _ found) in nonzero. now apply Rmult_neq_0_reg in nonzero.
  - specialize (IH _ nonzero). now destruct (unshared mine yours).
Qed.

Lemma fraction_sum_ok a b x y :
  stands_for a x -> stands_for b y -> stands_for (fraction_sum a b) (x + y).
Proof.
  destruct a as [[top bottom]|], b as [[top' bottom']|]; try easy. intros [? first] [? second].
  cbn [fraction_sum]. generalize (unshared_ok bottom bottom') (unshared_nonzero bottom bottom').
  destruct (unshared bottom bottom') as [mine yours]. cbn [fst snd]. intros common nonzero.
  apply over_stands; rewrite all_of_app.
  - apply Rmult_integral_contrapositive_currified; [apply nonzero|]; lra.
  - rewrite merge_ok, !times_all_ok, first, second. apply (f_equal (Rmult y)) in common. lra.
Qed.

Lemma fraction_product_ok a b x y :
  stands_for a x -> stands_for b y -> stands_for (fraction_product a b) (x * y).
Proof.
  destruct a as [[top bottom]|], b as [[top' bottom']|]; try easy. intros [? first] [? second].
  apply over_stands; rewrite all_of_app; [nra|]. rewrite product_ok, first, second by easy. ring.
Qed.

Lemma fraction_inverse_ok a x : stands_for a x -> stands_for (fraction_inverse a) (/ x).
Proof.
  destruct a as [[[|[k q] []] []]|]; try easy. cbn [fraction_inverse].
  destruct (_ && _)%bool eqn:allowed; [|easy].
  apply andb_prop in allowed as [positive%(positive_ok _ _ laws) nonzero%Bool.negb_true_iff].
  apply Qeq_bool_neq in nonzero. unfold stands_for, worth. cbn [sum all_of fold_right fst snd].
  intros [_ equation]. replace x with (Q2R q * basis k) by lra.
  rewrite Q2R_inv, (unit_ok _ _ laws) by easy. split; [lra | field]. split; [lra|].
  contradict nonzero. apply eqR_Qeq. now rewrite Q2R_whole.
Qed.

Definition fraction_negative (a : fraction) : fraction :=
  option_map (fun '(top, bottom) => (map (fun '(k, q) => (k, (- q)%Q)) top, bottom)) a.

Lemma fraction_negative_ok a x : stands_for a x -> stands_for (fraction_negative a) (- x).
Proof.
  destruct a as [[top bottom]|]; [|easy]. intros [positive equation]. split; [easy|].
  rewrite Ropp_mult_distr_l_reverse, <- equation. clear. unfold worth.
  induction top as [|[k q] top IH]; cbn [map sum fst snd]; rewrite ?IH, ?Q2R_opp; ring.
Qed.

Fixpoint expand (f : formula) : fraction :=
  match f with
  | Whole z => rational (z # 1)
  | Ratio q => rational q
  | Root z => plainly (root s z)
  | Cos a => plainly (cosine s (half_turns a))
  | Sin a => plainly (cosine s (complement a))
  | Neg f => fraction_negative (expand f)
  | Abs _ => None
  | Over f d => fraction_product (rational (1 # d)) (expand f)
  | Add f g => fraction_sum (expand f) (expand g)
  | Sub f g => fraction_sum (expand f) (fraction_negative (expand g))
  | Mul f g => fraction_product (expand f) (expand g)
  | Div f g => fraction_product (expand f) (fraction_inverse (expand g))
  end.

Lemma expand_ok f : stands_for (expand f) (value f).
Proof.
  induction f; cbn [expand value].
  - rewrite <- Q2R_whole. apply rational_ok.
  - apply rational_ok.
  - apply plainly_ok, laws.
  - rewrite radians_ok. apply plainly_ok, laws.
  - rewrite complement_ok. apply plainly_ok, laws.
  - now apply fraction_negative_ok.
  - exact I.
  - rewrite over_ok. auto using fraction_product_ok, rational_ok.
  - now apply fraction_sum_ok.
  - now apply fraction_sum_ok, fraction_negative_ok.
  - now apply fraction_product_ok.
  - now apply fraction_product_ok, fraction_inverse_ok.
Qed.

Definition cancels (f : formula) : bool :=
  match expand f with
  | Some ([], _) => true
  | Some (top, _) =>
      match times_all (multipliers s) top with
      | [] => forallb (positive_key s) (multipliers s)
      | _ => false
      end
  | None => false
  end.

Lemma cancels_ok f : cancels f = true -> value f = 0.
Proof.
  unfold cancels. generalize (expand_ok f). destruct (expand f) as [[top bottom]|]; [|easy].
  intros [positive equation] cancelled. enough (worth basis top = 0) by nra.
  generalize (times_all_ok (multipliers s) top). destruct top; [easy|].
  destruct (times_all _ _); [|easy]. apply all_positive in cancelled.
  change (worth basis []) with 0. clear equation. nra.
Qed.

End Expanding.

(** ** Numbers and their signs *)

(* How to compute: in which system, and with how many binary places at first. *)
Record arithmetic := Arithmetic {
  numbers : system;
  numbers_lawful : exists basis, lawful numbers basis;
  places : positive;
  pi_estimate : estimate;
  pi_enclosed : encloses places pi_estimate PI;
}.

Definition with_cosines (right_angle : positive) (primes : list Z) (bits : positive) :=
  Arithmetic _ (cosines_lawful right_angle primes) bits _ (near_pi_ok bits).
Definition with_roots (radicands : list Z) (bits : positive) :=
  Arithmetic _ (square_roots_lawful radicands) bits Unknown I.

Section Numbers.
Context {A : arithmetic}.

Record number := Number {
  written : formula;
  near : estimate;
  enclosed : encloses (places A) near (value written);
}.

Definition real (n : number) : R := value (written n).

(* Each lemma is opaque and names no real number, so computing with numbers never runs a proof. *)
Lemma read_ok f : encloses (places A) (estimate_of (places A) (pi_estimate A) f) (value f).
Proof. apply estimate_of_ok, pi_enclosed. Qed.

Lemma add_ok a b : encloses (places A) (near_sum (near a) (near b)) (real a + real b).
Proof. apply near_sum_ok; apply enclosed. Qed.

Lemma neg_ok a : encloses (places A) (near_negative (near a)) (- real a).
Proof. apply near_negative_ok, enclosed. Qed.

Lemma mul_ok a b :
  encloses (places A) (near_product (places A) (near a) (near b)) (real a * real b).
Proof. apply near_product_ok; apply enclosed. Qed.

Lemma scale_ok q a : encloses (places A) (near_multiple q (near a)) (Q2R q * real a).
Proof. apply near_multiple_ok, enclosed. Qed.

Lemma repeated_ok z a : encloses (places A) (near_times z (near a)) (IZR z * real a).
Proof. apply near_times_ok, enclosed. Qed.

Definition read f := Number f _ (read_ok f).
Definition add a b := Number (Add (written a) (written b)) _ (add_ok a b).
Definition neg a := Number (Neg (written a)) _ (neg_ok a).
Definition mul a b := Number (Mul (written a) (written b)) _ (mul_ok a b).
Definition scale q a := Number (Mul (Ratio q) (written a)) _ (scale_ok q a).
Definition repeated z a := Number (Mul (Whole z) (written a)) _ (repeated_ok z a).
Definition sub a b := add a (neg b).

Fixpoint refined_sign (tries : nat) (bits : positive) (f : formula) : option comparison :=
  match tries with
  | O => None
  | S fewer =>
      match plain_sign (estimate_of bits (near_pi bits) f) with
      | None => refined_sign fewer (2 * bits) f
      | found => found
      end
  end.

Definition sign (n : number) : option comparison :=
  match plain_sign (near n) with
  | None => if cancels (numbers A) (written n) then Some Eq
            else refined_sign 5 (2 * places A) (written n)
  | found => found
  end.

Lemma sign_ok n : has_sign (real n) (sign n).
Proof.
  unfold sign. generalize (plain_sign_ok _ _ _ (enclosed n)).
  destruct (plain_sign (near n)); [easy|]. intros _. destruct (cancels _ _) eqn:zero.
  - destruct (numbers_lawful A) as [basis laws]. now apply (cancels_ok _ _ laws).
  - generalize 5%nat (2 * places A)%positive. intro tries.
    induction tries as [|tries IH]; intro bits; [easy|]. cbn [refined_sign].
    generalize (plain_sign_ok _ _ _ (estimate_of_ok bits _ (written n) (near_pi_ok bits))).
    destruct (plain_sign _); auto.
Qed.

Definition is_zero n := cancels (numbers A) (written n).
Definition is_positive n := match sign n with Some Gt => true | _ => false end.
Definition not_negative n := match sign n with Some (Gt | Eq) => true | _ => false end.
Definition magnitude n :=
  match sign n with Some Lt => neg n | Some _ => n | None => Number (Abs (written n)) Unknown I end.

Lemma is_zero_ok n : is_zero n = true -> real n = 0.
Proof. destruct (numbers_lawful A) as [basis laws]. apply (cancels_ok _ _ laws). Qed.

Lemma is_positive_ok n : is_positive n = true -> 0 < real n.
Proof. unfold is_positive. generalize (sign_ok n). now destruct (sign n) as [[]|]. Qed.

Lemma not_negative_ok n : not_negative n = true -> 0 <= real n.
Proof.
  unfold not_negative. generalize (sign_ok n). destruct (sign n) as [[]|]; cbn; easy || lra.
Qed.

Lemma magnitude_ok n : real (magnitude n) = Rabs (real n).
Proof.
  unfold magnitude. generalize (sign_ok n). destruct (sign n) as [[]|]; cbn [has_sign]; intro.
  - rewrite Rabs_pos_eq; lra.
  - now rewrite Rabs_left.
  - rewrite Rabs_pos_eq; lra.
  - reflexivity.
Qed.

End Numbers.
