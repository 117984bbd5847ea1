(** * The distance as a sum

    Let a_0, ..., a_(m-1) be the vectors of the ways, counter-clockwise, and a_m = - a_0. The
    distance is linear between two neighbours (Kon and Kushimoto's Lemma 1), so it is a sum
    of one crease along each:

        d(a, b) = sum over j of  strength_j * |a_(j+1) x (b - a)|.

    This part proves that, for any strengths that pass a test on three neighbours at a time. *)

Import Lra Lia Qreals.
Open Scope R_scope.
Unset Lia Cache.
Unset Nia Cache.
Unset Nra Cache.

Definition cross (u v : point) : R := fst u * snd v - snd u * fst v.
Definition opposite (u : point) : point := (- fst u, - snd u).
Definition minus (u v : point) : point := (fst u - fst v, snd u - snd v).
Definition combine (s : R) (u : point) (t : R) (v : point) : point :=
  (s * fst u + t * fst v, s * snd u + t * snd v).

Ltac coordinates := unfold cross, opposite, minus, combine in *; cbn [fst snd] in *.

Lemma cross_combine a s u t v : cross a (combine s u t v) = s * cross a u + t * cross a v.
Proof. coordinates. ring. Qed.

Lemma cross_opposite a u : cross a (opposite u) = - cross a u.
Proof. coordinates. ring. Qed.

Lemma cross_swap u v : cross u v = - cross v u.
Proof. coordinates. ring. Qed.

(** ** Finite sums *)

Fixpoint sum {A} (f : A -> R) (items : list A) : R :=
  match items with [] => 0 | item :: others => f item + sum f others end.

Lemma sum_le {A} (f g : A -> R) l : (forall a, In a l -> f a <= g a) -> sum f l <= sum g l.
Proof. induction l; cbn; intros; [lra | apply Rplus_le_compat; auto]. Qed.

Lemma sum_eq {A} (f g : A -> R) l : (forall a, In a l -> f a = g a) -> sum f l = sum g l.
Proof. induction l; cbn; intros; [|f_equal]; auto. Qed.

Lemma sum_linear {A} (f g : A -> R) s t l :
  s * sum f l + t * sum g l = sum (fun a => s * f a + t * g a) l.
Proof. induction l as [|a l IH]; cbn; [|rewrite <- IH]; ring. Qed.

Lemma sum_times {A} (f : A -> R) s l : s * sum f l = sum (fun a => s * f a) l.
Proof. induction l as [|a l IH]; cbn; [|rewrite <- IH]; ring. Qed.

Lemma sum_plus {A} (f g : A -> R) l : sum f l + sum g l = sum (fun a => f a + g a) l.
Proof. induction l as [|a l IH]; cbn; [|rewrite <- IH]; ring. Qed.

Lemma sum_zero {A} (f : A -> R) l : (forall a, f a = 0) -> sum f l = 0.
Proof. intro zero. induction l as [|a l IH]; cbn; [|rewrite IH, zero]; ring. Qed.

Lemma sum_app {A} (f : A -> R) l l' : sum f (l ++ l') = sum f l + sum f l'.
Proof. induction l as [|a l IH]; cbn; [|rewrite IH]; ring. Qed.

Lemma sum_map {A B} (f : B -> R) (g : A -> B) l : sum f (map g l) = sum (fun a => f (g a)) l.
Proof. induction l; cbn; congruence. Qed.

(** ** Sums of creases *)

Record crease := Crease { strength : R; heading : point }.

Definition norm (creases : list crease) (v : point) : R :=
  sum (fun c => strength c * Rabs (cross (heading c) v)) creases.

Lemma norm_opposite creases v : norm creases (opposite v) = norm creases v.
Proof. apply sum_eq. intros. now rewrite cross_opposite, Rabs_Ropp. Qed.

Lemma norm_triangle creases s u t v :
  (forall c, In c creases -> 0 <= strength c) ->
  norm creases (combine s u t v) <= Rabs s * norm creases u + Rabs t * norm creases v.
Proof.
  intro strong. unfold norm. rewrite sum_linear. apply sum_le. intros c inside%strong.
  rewrite cross_combine.
  pose proof (Rabs_triang (s * cross (heading c) u) (t * cross (heading c) v)) as triangle.
  rewrite !Rabs_mult in triangle. apply (Rmult_le_compat_l _ _ _ inside) in triangle. lra.
Qed.

(* v lies between two of the directions, and no crease runs between those two. *)
Inductive splits (creases : list crease) (directions : list point) (v : point) : Prop :=
  Split s u t u' :
    In u directions -> In u' directions -> 0 <= s -> 0 <= t -> v = combine s u t u' ->
    (forall c, In c creases ->
       Rabs (cross (heading c) v) =
       s * Rabs (cross (heading c) u) + t * Rabs (cross (heading c) u')) ->
    splits creases directions v.

(** ** The creases of a list of ways *)

Definition reverse (w : way) : way := Way (opposite (vector w)) (price w).
Definition both (ways : list way) : list way := ways ++ map reverse ways.
Definition way_number (ways : list way) (k : nat) : way := nth k (both ways) (Way (0, 0) 0).

Lemma reverse_twice w : reverse (reverse w) = w.
Proof. destruct w as [[x y] p]. unfold reverse, opposite. cbn. now rewrite !Ropp_involutive. Qed.

Lemma both_reverse ways w : In w (both ways) -> In (reverse w) (both ways).
Proof.
  unfold both. rewrite !in_app_iff. intros [forward | (w' & <- & backward)%in_map_iff].
  - auto using in_map.
  - rewrite reverse_twice. auto.
Qed.

Lemma route_on ways a b c w t :
  route ways a b c -> In w (both ways) -> 0 <= t ->
  route ways a (combine 1 b t (vector w)) (c + t * price w).
Proof.
  destruct b as [x y]. intros so_far [inside | (w' & <- & inside)%in_map_iff]%in_app_iff ahead.
  - destruct w as [[dx dy] p]. generalize (move _ _ _ _ _ _ _ _ t so_far inside).
    rewrite Rabs_pos_eq by easy. unfold combine. cbn. now rewrite !Rmult_1_l.
  - destruct w' as [[dx dy] p]. generalize (move _ _ _ _ _ _ _ _ (- t) so_far inside).
    rewrite Rabs_Ropp, Rabs_pos_eq by easy. unfold combine. cbn.
    now rewrite !Rmult_1_l, !Ropp_mult_distr_l_reverse, !Ropp_mult_distr_r_reverse.
Qed.

(* The middle one of three neighbouring ways makes a crease of this strength. *)
Definition bends (u v w : way) (strength : R) : Prop :=
  let before := cross (vector u) (vector v) in
  let after := cross (vector v) (vector w) in
  0 < before /\ 0 < after /\ 0 <= strength /\
  2 * strength * (before * after) =
  price u * after + price w * before - price v * cross (vector u) (vector w).

(* [ring k] is way number k, going once round: first the ways, and then their reverses. *)
Section Creases.
Variables (ways : list way) (strengths : nat -> R).
Let m := length ways.
Let ring := way_number ways.
Let a k := vector (ring k).

Definition creases_of := map (fun j => Crease (strengths j) (a (S j))) (seq 0 m).
Definition directions_of := map vector (both ways).

(* The ways turn counter-clockwise through less than a half turn, and each makes its crease. *)
Definition fitting : Prop :=
  (2 <= m)%nat /\
  forall j, (j < m)%nat ->
    (j = O \/ 0 < cross (a 0) (a j)) /\ bends (ring j) (ring (S j)) (ring (S (S j))) (strengths j).

Hypothesis fit : fitting.

Lemma ring_inside k : (k <= m)%nat -> In (ring k) (both ways).
Proof.
  intro. apply nth_In. unfold both. rewrite app_length, map_length. destruct fit. fold m. lia.
Qed.

Lemma half_turn k : (k < m)%nat -> ring (m + k) = reverse (ring k).
Proof.
  intro. unfold ring, way_number, both, m.
  rewrite app_nth2_plus, app_nth1, <- (map_nth reverse) by easy.
  apply nth_indep. now rewrite map_length.
Qed.

Lemma last_way : ring m = reverse (ring 0) /\ ring (S m) = reverse (ring 1).
Proof. destruct fit. rewrite <- !half_turn by lia. split; f_equal; lia. Qed.

Lemma last_vector : a m = opposite (a 0).
Proof. unfold a. now rewrite (proj1 last_way). Qed.

Lemma neighbours j : (j < m)%nat -> 0 < cross (a j) (a (S j)).
Proof. intro. now apply fit. Qed.

Lemma upper_half k : (k <= m)%nat -> 0 <= cross (a 0) (a k).
Proof.
  intros [below | ->]%Nat.lt_eq_cases.
  - destruct (proj2 fit k below) as [[-> | left] _]; coordinates; lra.
  - rewrite last_vector. coordinates. lra.
Qed.

Lemma ordered j k : (j <= k <= m)%nat -> 0 <= cross (a j) (a k).
Proof.
  intros [order bound]. induction order as [|k order IH]; [coordinates; lra|].
  destruct (proj2 fit k bound) as [[-> | left] _].
  - replace j with O by lia. now apply upper_half.
  - apply (Rmult_le_reg_r _ _ _ left).
    replace (cross (a j) (a (S k)) * cross (a 0) (a k))
      with (cross (a 0) (a j) * cross (a k) (a (S k)) + cross (a 0) (a (S k)) * cross (a j) (a k))
      by (coordinates; ring).
    rewrite Rmult_0_l. pose proof (Rlt_le _ _ (neighbours k bound)).
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; auto using upper_half with arith.
    apply upper_half. lia.
Qed.

Lemma ordered_back j k : (k <= j <= m)%nat -> cross (a j) (a k) <= 0.
Proof. intros order%ordered. rewrite cross_swap. lra. Qed.

Lemma strong c : In c creases_of -> 0 <= strength c.
Proof. intros (j & <- & inside%in_seq)%in_map_iff. apply fit. lia. Qed.

(* The linear function that gives a_c and a_(c+1) their prices. *)
Let piece c v :=
  (price (ring c) * cross v (a (S c)) + price (ring (S c)) * cross (a c) v) / cross (a c) (a (S c)).

Lemma next_piece j v :
  (j < m)%nat -> piece (S j) v = piece j v + 2 * strengths j * cross (a (S j)) v.
Proof.
  intro below. destruct (proj2 fit j below) as (_ & before & after & _ & equation).
  apply (f_equal (fun x => x / (cross (a j) (a (S j)) * cross (a (S j)) (a (S (S j))))))
    in equation.
  unfold Rdiv in equation at 1. rewrite Rinv_r_simpl_l in equation by (unfold a; nra).
  rewrite equation. unfold piece, a. coordinates. field. lra.
Qed.

(* The sum telescopes: up to a_k each crease adds half the step between two pieces, and beyond a_k
   it takes half away. *)
Lemma norm_of_way k : (k < m)%nat -> norm creases_of (a k) = price (ring k).
Proof.
  intro below. unfold norm, creases_of. rewrite sum_map. cbn [strength heading].
  assert (partial : forall n, (n <= m)%nat ->
    2 * sum (fun j => strengths j * Rabs (cross (a (S j)) (a k))) (seq 0 n) =
    2 * piece (Nat.min n k) (a k) - piece 0 (a k) - piece n (a k)).
  { induction n as [|n IH]; intro bound; [cbn; lra|].
    rewrite seq_S, sum_app, Rmult_plus_distr_l, IH by lia. cbn [sum Nat.add].
    destruct (le_lt_dec k n).
    - rewrite !Nat.min_r, (next_piece n), Rabs_left1 by (try apply ordered_back; lia). ring.
    - rewrite !Nat.min_l, (next_piece n), Rabs_pos_eq by (try apply ordered; lia). ring. }
  apply (Rmult_eq_reg_l 2); [|lra]. rewrite partial, Nat.min_r by lia.
  pose proof (neighbours k below). pose proof (neighbours 0 ltac:(lia)).
  unfold piece, a in *. destruct last_way as [-> ->]. cbn [reverse vector price].
  coordinates. field. lra.
Qed.

Lemma norm_is_price w : In w (both ways) -> norm creases_of (vector w) = price w.
Proof.
  assert (forward : forall w, In w ways -> norm creases_of (vector w) = price w).
  { intros w' (k & below & <-)%(In_nth _ _ (Way (0, 0) 0)).
    rewrite <- (app_nth1 ways (map reverse ways)) by easy. now apply norm_of_way. }
  intros [inside | (w' & <- & inside)%in_map_iff]%in_app_iff; auto.
  cbn [reverse vector price]. rewrite norm_opposite. auto.
Qed.

Lemma some_cone v n :
  0 <= cross (a 0) v -> cross (a (S n)) v <= 0 ->
  exists c, (c <= n)%nat /\ 0 <= cross (a c) v /\ cross (a (S c)) v <= 0.
Proof.
  intro first. induction n as [|n IH]; intro last; [eauto|].
  destruct (Rle_dec 0 (cross (a (S n)) v)); [eauto|].
  destruct IH as (c & ? & ?); [lra | eauto].
Qed.

Lemma splits_above v : 0 <= cross (a 0) v -> splits creases_of directions_of v.
Proof.
  intro above. pose proof (proj1 fit) as two.
  destruct (some_cone v (m - 1) above) as (c & bound & left & right).
  { replace (S (m - 1)) with m by lia. rewrite last_vector. coordinates. lra. }
  pose proof (neighbours c ltac:(lia)) as gap. pose proof (Rinv_0_lt_compat _ gap).
  set (s := - cross (a (S c)) v / cross (a c) (a (S c))).
  set (t := cross (a c) v / cross (a c) (a (S c))).
  assert (0 <= s /\ 0 <= t) as [s_ahead t_ahead] by (split; apply Rmult_le_pos; lra).
  assert (parts : v = combine s (a c) t (a (S c))).
  { unfold s, t. clear - gap. destruct v. coordinates. f_equal; field; lra. }
  apply (Split _ _ _ s (a c) t (a (S c))); auto; try (apply (in_map vector), ring_inside; lia).
  intros crease (j & <- & inside%in_seq)%in_map_iff. cbn [heading].
  clearbody s t. rewrite parts, cross_combine. clear - fit s_ahead t_ahead inside bound.
  destruct (le_lt_dec c j).
  - pose proof (ordered_back (S j) c ltac:(lia)). pose proof (ordered_back (S j) (S c) ltac:(lia)).
    rewrite !Rabs_left1; auto; nra.
  - pose proof (ordered (S j) c ltac:(lia)). pose proof (ordered (S j) (S c) ltac:(lia)).
    rewrite !Rabs_pos_eq; auto; nra.
Qed.

Lemma all_split v : splits creases_of directions_of v.
Proof.
  destruct (Rle_dec 0 (cross (a 0) v)); [now apply splits_above|].
  assert (turned : forall u, In u directions_of -> In (opposite u) directions_of).
  { intros u (w & <- & inside%both_reverse)%in_map_iff. now apply (in_map vector) in inside. }
  destruct (splits_above (opposite v)) as [s u t u' ? ? ? ? parts sizes].
  { rewrite cross_opposite. lra. }
  apply (Split _ _ _ s (opposite u) t (opposite u')); auto.
  - destruct v. injection parts. coordinates. intros. f_equal; lra.
  - intros c inside%sizes. now rewrite !cross_opposite, !Rabs_Ropp in *.
Qed.

Theorem norm_is_distance : is_distance ways (fun p q => norm creases_of (minus q p)).
Proof.
  intros p q. split.
  - (* Two moves reach q at that cost. *)
    destruct (all_split (minus q p)) as [s u t u' first second ? ? parts sizes].
    apply in_map_iff in first as (w & <- & first), second as (w' & <- & second).
    replace (norm creases_of (minus q p)) with (0 + s * price w + t * price w').
    + replace q with (combine 1 (combine 1 p s (vector w)) t (vector w')).
      * auto using route_on, stay.
      * destruct q. injection parts. coordinates. intros. f_equal; lra.
    + rewrite Rplus_0_l, <- !norm_is_price by easy. unfold norm. rewrite sum_linear.
      apply sum_eq. intros c ->%sizes. ring.
  - (* No route costs less, by the triangle inequality. *)
    induction 1 as [|x y c dx dy cost t _ IH inside].
    + apply Req_le, sum_zero. intro c.
      replace (cross (heading c) (minus p p)) with 0 by (coordinates; ring). rewrite Rabs_R0. ring.
    + replace (minus (x + t * dx, y + t * dy) p) with (combine 1 (minus (x, y) p) t (dx, dy))
        by (coordinates; f_equal; ring).
      eapply Rle_trans; [apply norm_triangle, strong|].
      pose proof (norm_is_price _ (in_or_app _ _ _ (or_introl inside))) as paid. cbn in paid.
      rewrite paid, Rabs_R1. lra.
Qed.

End Creases.
