(** Tools that know nothing of the problem: finite sets, small numbers, and cones in the plane. *)

From Coq Require Export Classical Lia Lra.
From Aloc Require Export Definitions.

(** * Calculating in coordinates *)

Ltac coordinates := unfold dot, cross, add, subtract, opposite, scale in *; cbn [fst snd] in *.

(** Proves an identity between numbers or between vectors. *)
Ltac identity := try apply injective_projections; coordinates; (ring || (field; lra)).

(** Removes each |c| for which the sign of c is plain. *)
Ltac drop_absolute_values := repeat first [rewrite Rabs_pos_eq by lra | rewrite Rabs_left1 by lra].

(** Splits a hypothesis "x is in this list" into one goal for each member. *)
Ltac each_member listed :=
  hnf in listed;
  lazymatch type of listed with
  | False => destruct listed
  | _ = (_, _) \/ _ => destruct listed as [[= <- <-] | listed]; [| each_member listed]
  | _ => destruct listed as [<- | listed]; [| each_member listed]
  end.

Lemma cross_along t x s d y : t × (x + s * d - y) = t × (x - y) + s * (t × d).
Proof. identity. Qed.

Lemma cross_sum t λ u μ v : t × (λ * u + μ * v) = λ * (t × u) + μ * (t × v).
Proof. identity. Qed.

Lemma cross_opposite t d : (- t) × d = - (t × d).
Proof. identity. Qed.

Lemma cross_swap u v : u × v = - (v × u).
Proof. identity. Qed.

Lemma abs_after_move sum p t q : 0 <= t -> sum = p + t * q -> Rabs sum <= Rabs p + t * Rabs q.
Proof.
  intros forwards ->. pose proof (Rabs_triang p (t * q)) as bound.
  now rewrite Rabs_mult, (Rabs_pos_eq t forwards) in bound.
Qed.

Lemma dot_self_positive u v : u × v <> 0 -> 0 < u · u.
Proof.
  intros apart. coordinates.
  destruct (Req_dec (fst u) 0), (Req_dec (snd u) 0); nra.
Qed.

Lemma parallel_is_multiple a d : 0 < a · a -> a × d = 0 -> exists γ, d = (γ * a)%V.
Proof.
  intros nonzero parallel. exists ((a · d) / (a · a)).
  assert (parts : d = ((a · d) / (a · a) * a + (a × d) / (a · a) * (- snd a, fst a)%R)%V)
    by identity.
  rewrite parts at 1. rewrite parallel. identity.
Qed.

Lemma not_parallel_to_both a u v : 0 < a · a -> u × v <> 0 -> u × a <> 0 \/ (v × a) <> 0.
Proof.
  intros nonzero apart. apply not_and_or. intros [first second].
  assert (product : (u × v) * (a · a) = (u × a) * (v · a) - (v × a) * (u · a)) by identity.
  rewrite first, second in product. nra.
Qed.

(** * Finite sets *)

Definition finite {X} (S : X -> Prop) : Prop := exists all, forall x, S x -> In x all.

Lemma finite_minimum {X} (f : X -> R) (S : X -> Prop) :
  finite S -> (exists x, S x) -> exists x, S x /\ forall z, S z -> f x <= f z.
Proof.
  intros [all listed] [first member].
  enough (exists x, S x /\ forall z, In z all -> S z -> f x <= f z) as (x & ? & ?) by eauto.
  clear listed. induction all as [| new rest (best & in_S & lowest)].
  - now exists first.
  - destruct (classic (S new /\ f new < f best)) as [[new_in_S lower] | no_better].
    + exists new. split; [assumption |]. intros z [<- | in_rest] z_in_S; [lra |].
      specialize (lowest z in_rest z_in_S). lra.
    + exists best. split; [assumption |]. intros z [<- | in_rest] z_in_S; [| now auto].
      apply Rnot_lt_le. tauto.
Qed.

Lemma finite_least (S : R -> Prop) : finite S -> (exists c, S c) -> exists c, least S c.
Proof. exact (finite_minimum (fun c => c) S). Qed.

Lemma least_unique S c c' : least S c -> least S c' -> c = c'.
Proof. intros [? ?] [? ?]. apply Rle_antisym; auto. Qed.

(** * "For all sufficiently small ε > 0" *)

Lemma small_always (Q : R -> Prop) : (forall ε, 0 < ε -> Q ε) -> for_small Q.
Proof. intros always. exists 1. split; [lra |]. intros ε [? _]. auto. Qed.

Lemma small_and Q Q' : for_small Q -> for_small Q' -> for_small (fun ε => Q ε /\ Q' ε).
Proof.
  intros (δ & ? & holds) (δ' & ? & holds'). exists (Rmin δ δ'). split; [now apply Rmin_pos |].
  pose proof (Rmin_l δ δ'). pose proof (Rmin_r δ δ').
  split; [apply holds | apply holds']; lra.
Qed.

Lemma small_weaken (Q Q' : R -> Prop) :
  for_small Q -> (forall ε, 0 < ε -> Q ε -> Q' ε) -> for_small Q'.
Proof. intros (δ & ? & holds) implies. exists δ. intuition. Qed.

Lemma small_witness Q : for_small Q -> exists ε, 0 < ε /\ Q ε.
Proof. intros (δ & ? & holds). exists (δ / 2). split; [| apply holds]; lra. Qed.

Lemma small_scaled k Q : 0 < k -> for_small Q -> for_small (fun ε => Q (ε * k)).
Proof.
  intros ? (δ & ? & holds). exists (δ / k). split; [now apply Rdiv_lt_0_compat |].
  assert (δ / k * k = δ) by (field; lra). intros. apply holds. nra.
Qed.

Lemma small_if (condition : Prop) Q :
  (condition -> for_small Q) -> for_small (fun ε => condition -> Q ε).
Proof.
  intros given. destruct (classic condition) as [holds | fails].
  - apply (small_weaken _ _ (given holds)). auto.
  - now apply small_always.
Qed.

Lemma small_for_all {X} (S : X -> Prop) (Q : X -> R -> Prop) :
  finite S -> (forall x, S x -> for_small (Q x)) -> for_small (fun ε => forall x, S x -> Q x ε).
Proof.
  intros [all listed] each.
  apply (small_weaken (fun ε => forall x, In x all -> S x -> Q x ε)); [| now auto].
  clear listed. induction all as [| new rest for_rest].
  - now apply small_always.
  - apply (small_weaken _ _ (small_and _ _ (small_if _ _ (each new)) for_rest)).
    intros ε _ [? ?] x [<- | ?]; auto.
Qed.

Lemma small_keeps_positive c rate : 0 < c -> for_small (fun ε => 0 < c + ε * rate).
Proof.
  intros positive. destruct (Rle_lt_dec 0 rate) as [rising | falling].
  - apply small_always. intros. nra.
  - exists (c / - rate). split; [apply Rdiv_lt_0_compat; lra |].
    assert (c / - rate * - rate = c) by (field; lra). intros. nra.
Qed.

(** * Cones *)

Lemma cone_by_sides u v d : 0 < u × v -> (cone u v d <-> 0 <= u × d /\ 0 <= d × v).
Proof.
  intros turn. split.
  - intros (λ & μ & ? & ? & ->). coordinates. nra.
  - intros [? ?]. pose proof (Rinv_0_lt_compat _ turn).
    exists ((d × v) / (u × v)), ((u × d) / (u × v)). split; [nra |]. split; [nra | identity].
Qed.

(** Of the lines through the origin along W, e is on each that d is on, and is not across any
    from d. (W will hold -t with t, so one inequality says both.) *)
Definition keeps_sides (W : vector -> Prop) (d e : vector) : Prop :=
  forall t, W t -> 0 <= t × d -> 0 <= t × e.

(** W will be all directions, or those of the lines through one intersection point. *)
Section Fan.
  Variable W : vector -> Prop.
  Hypothesis symmetric : forall t, W t -> W (- t).

  Lemma cone_keeps_sides u v d e :
    neighbours W u v -> keeps_sides W d e -> cone u v d -> cone u v e.
  Proof.
    intros (has_u & has_v & turn & _) keeps. rewrite !cone_by_sides by assumption.
    pose proof (keeps u has_u). pose proof (keeps _ (symmetric v has_v)). coordinates. lra.
  Qed.

  (** No line along W runs between neighbours. *)
  Lemma neighbours_on_one_side u v t : neighbours W u v -> W t ->
    (0 <= t × u /\ 0 <= t × v) \/ (t × u <= 0 /\ t × v <= 0).
  Proof.
    intros (_ & _ & _ & none_between) has_t.
    pose proof (none_between t has_t). pose proof (none_between _ (symmetric t has_t)).
    coordinates. lra.
  Qed.

  Lemma edges_keep_sides u v λ μ : neighbours W u v -> 0 <= λ -> 0 <= μ ->
    (0 < λ -> keeps_sides W (λ * u + μ * v) u) /\ (0 < μ -> keeps_sides W (λ * u + μ * v) v).
  Proof.
    intros next ? ?. split; intros ? t has_t; rewrite cross_sum;
      destruct (neighbours_on_one_side u v t next has_t); nra.
  Qed.

  Hypothesis finitely_many : finite W.
  Hypothesis two_orientations : exists u v, W u /\ W v /\ u × v <> 0.

  Let encloses d u v := W u /\ W v /\ 0 < u × v /\ 0 <= u × d /\ 0 <= d × v.

  Lemma some_quadrant d : exists u v, encloses d u v.
  Proof.
    assert (exists u v, W u /\ W v /\ 0 < u × v) as (u & v & has_u & has_v & turn).
    { destruct two_orientations as (u & v & ? & ? & ?). pose proof (cross_swap u v).
      destruct (Rlt_dec 0 (u × v)); [exists u, v | exists v, u]; repeat split; auto; lra. }
    destruct (Rle_dec 0 (u × d)), (Rle_dec 0 (d × v));
      [exists u, v | exists v, (- u)%V | exists (- v)%V, u | exists (- u)%V, (- v)%V];
      repeat split; auto; coordinates; lra.
  Qed.

  (** The cones between neighbours cover the plane. Begin with a quadrant around d, and let each
      vector of W that lies inside the cone cut it in two. *)
  Lemma some_cone d : exists u v, neighbours W u v /\ cone u v d.
  Proof.
    destruct finitely_many as [all listed].
    enough (exists u v, encloses d u v /\ forall t, In t all -> W t -> ~ (0 < u × t /\ 0 < t × v))
      as (u & v & (? & ? & ? & ?) & ?).
    { exists u, v. split; [repeat split; auto | now apply cone_by_sides]. }
    clear listed. induction all as [| cut rest (u & v & around & none_between)].
    - destruct (some_quadrant d) as (u & v & ?). now exists u, v.
    - destruct (classic (W cut /\ 0 < u × cut /\ 0 < cut × v)) as [(? & ? & ?) | outside].
      2: { exists u, v. split; [assumption |]. intros t [<- | ?]; [tauto | auto]. }
      destruct around as (? & ? & ? & ? & ?). pose proof (cross_swap d cut).
      assert (cut × cut = 0) by identity.
      destruct (Rle_dec 0 (d × cut)); [exists u, cut | exists cut, v];
        (split; [repeat split; auto; lra |]); intros t [<- | in_rest] has_t [? ?]; try lra;
        apply (none_between t in_rest has_t); split; try assumption.
      + assert ((u × cut) * (t × v) = (u × t) * (cut × v) + (u × v) * (t × cut)) by identity. nra.
      + assert ((cut × v) * (u × t) = (u × cut) * (t × v) + (u × v) * (cut × t)) by identity. nra.
  Qed.
End Fan.
