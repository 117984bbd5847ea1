(** * Exact sums of cosines or of square roots

    An estimate cannot show that a number is zero. For that, the number is written as a sum of
    rational multiples of cosines, or of square roots, whose terms must cancel. *)

(* The term (k, q) is q times the basis number with the key k. Keys are kept in order, so that like
   terms meet; no proof needs that. *)
Definition terms := list (Z * Q).

Definition worth (basis : Z -> R) (ts : terms) : R := sum (fun t => Q2R (snd t) * basis (fst t)) ts.

(* The sum over the least common denominator. The standard one multiplies the denominators. *)
Definition plus (p q : Q) : Q :=
  let '(_, (p_only, q_only)) := Pos.ggcd (Qden p) (Qden q) in
  (Zpos q_only * Qnum p + Zpos p_only * Qnum q) # (q_only * Qden p).

Lemma plus_ok p q : Q2R (plus p q) = Q2R p + Q2R q.
Proof.
  rewrite <- Q2R_plus. apply Qeq_eqR. unfold plus, Qeq, Qplus.
  generalize (Pos.ggcd_correct_divisors (Qden p) (Qden q)).
  destruct (Pos.ggcd _ _) as [common [p_only q_only]]. intros [-> ->].
  cbn [Qnum Qden]. rewrite !Pos2Z.inj_mul. ring.
Qed.

Definition with_term (k : Z) (q : Q) (ts : terms) : terms :=
  match Qnum q with Z0 => ts | _ => (k, q) :: ts end.

Lemma with_term_ok basis k q ts : worth basis (with_term k q ts) = Q2R q * basis k + worth basis ts.
Proof. destruct q as [[] d]; try easy. unfold Q2R. cbn [with_term Qnum]. ring. Qed.

Fixpoint merge (ts : terms) : terms -> terms :=
  fix with_ts us :=
    match ts, us with
    | [], _ => us
    | _, [] => ts
    | (j, p) :: ts', (k, q) :: us' =>
        match (j ?= k)%Z with
        | Lt => (j, p) :: merge ts' us
        | Eq => with_term j (plus p q) (merge ts' us')
        | Gt => (k, q) :: with_ts us'
        end
    end.

Lemma merge_ok basis ts us : worth basis (merge ts us) = worth basis ts + worth basis us.
Proof.
  revert us. induction ts as [|[j p] ts IH]; [intros []; cbn; ring|].
  induction us as [|[k q] us IH']; [cbn; ring|]. cbn [merge] in *.
  destruct (Z.compare_spec j k) as [->| |]; rewrite ?with_term_ok, ?plus_ok;
    unfold worth in *; cbn [sum fst snd] in *; rewrite ?IH, ?IH'; cbn [sum fst snd]; ring.
Qed.

Fixpoint merge_pairs (all : list terms) : list terms :=
  match all with ts :: us :: others => merge ts us :: merge_pairs others | _ => all end.

(* Merge sort. *)
Definition merge_all (all : list terms) : terms :=
  concat (Nat.iter (Nat.log2_up (length all)) merge_pairs all).

Lemma merge_all_ok basis all : worth basis (merge_all all) = sum (worth basis) all.
Proof.
  assert (round : forall all, sum (worth basis) (merge_pairs all) = sum (worth basis) all).
  { fix IH 1. intros [|ts [|us others]]; try reflexivity.
    cbn [merge_pairs sum]. rewrite merge_ok, IH. ring. }
  assert (joined : forall all, worth basis (concat all) = sum (worth basis) all).
  { unfold worth. induction all0; cbn; rewrite ?sum_app; congruence. }
  unfold merge_all. rewrite joined. induction (Nat.log2_up _); cbn; rewrite ?round; auto.
Qed.

(** ** Systems of numbers *)

Record system := System {
  unit_key : Z;
  times : Z -> Z -> Q -> terms;  (* q times the product of two basis numbers *)
  root : Z -> option terms;
  cosine : Q -> option terms;    (* of q pi *)
  positive_key : Z -> bool;
  (* A sum that is zero cancels term by term once it is multiplied by these basis numbers. *)
  multipliers : list Z;
}.

Record lawful (s : system) (basis : Z -> R) : Prop := {
  unit_ok : basis (unit_key s) = 1;
  times_ok : forall j k q, worth basis (times s j k q) = Q2R q * (basis j * basis k);
  root_ok : forall z ts, root s z = Some ts -> worth basis ts = sqrt (IZR z);
  cosine_ok : forall q ts, cosine s q = Some ts -> worth basis ts = cos (Q2R q * PI);
  positive_ok : forall k, positive_key s k = true -> 0 < basis k;
}.

Definition product (s : system) (ts us : terms) : terms :=
  merge_all (map (fun '((j, p), (k, q)) => times s j k (p * q)) (list_prod ts us)).

Lemma product_ok s basis ts us :
  lawful s basis -> worth basis (product s ts us) = worth basis ts * worth basis us.
Proof.
  intro laws. unfold product. rewrite merge_all_ok, sum_map.
  induction ts as [|[j p] ts IH]; [cbn; ring|].
  cbn [list_prod]. rewrite sum_app, sum_map, IH.
  enough (row : sum (fun u : Z * Q => worth basis (let (k, q) := u in times s j k (p * q))) us =
                Q2R p * basis j * worth basis us) by (rewrite row; unfold worth; cbn; ring).
  clear IH. induction us as [|[k q] us IH]; cbn [sum]; [cbn; ring|].
  rewrite IH, (times_ok _ _ laws), Q2R_mult. unfold worth. cbn. ring.
Qed.

(** ** Square roots

    Two roots are rational multiples of each other when the product of their radicands is a square.
    Each root is written as a multiple of the first of [radicands] for which that holds. *)

Definition related (z r : Z) : bool := (0 <? r)%Z && (Z.square (Z.sqrt (z * r)) =? z * r)%Z.

Definition square_roots (radicands : list Z) : system := {|
  unit_key := 1;
  times j k q := [((j * k)%Z, q)];
  root z :=
    option_map (fun r => [(r, ratio (Z.sqrt (z * r)) r)]) (find (related z) (1%Z :: radicands));
  cosine _ := None;
  positive_key k := (k =? 1)%Z;
  multipliers := [];
|}.

Lemma square_roots_lawful radicands : exists basis, lawful (square_roots radicands) basis.
Proof.
  exists (fun k => sqrt (Rabs (IZR k))).
  assert (unit : sqrt (Rabs 1) = 1) by now rewrite Rabs_R1, sqrt_1.
  split; cbn [square_roots unit_key times root cosine positive_key]; try easy.
  - intros. unfold worth. cbn [sum fst snd].
    rewrite mult_IZR, Rabs_mult, sqrt_mult by apply Rabs_pos. ring.
  - intros z ts. destruct (find _ _) as [r|] eqn:found; [|easy]. intros [= <-].
    apply find_some in found as [_ [positive%Z.ltb_lt square%Z.eqb_eq]%andb_prop].
    unfold worth. cbn [sum fst snd]. rewrite ratio_value by easy. apply IZR_lt in positive.
    rewrite Z.square_spec in square. apply (f_equal (fun n => sqrt (IZR n))) in square.
    rewrite !mult_IZR, sqrt_square, Rmult_comm, sqrt_mult_alt in square
      by (apply IZR_le, Z.sqrt_nonneg || lra).
    rewrite square, Rabs_pos_eq by lra. rewrite <- (sqrt_sqrt (IZR r)) at 2 by lra.
    field. now apply Rgt_not_eq, sqrt_lt_R0.
  - intros k ->%Z.eqb_eq. lra.
Qed.

(** ** Cosines

    With M ticks in a right angle, key k stands for the cosine of k ticks, and 0 <= k < M. These are
    not independent. But all their relations say that p evenly spaced roots of unity add up to zero,
    for an odd prime p that divides M, and such a sum cancels once it is multiplied by sin (pi / p).
    No proof needs that fact, only that these sines are positive. *)

Section Cosines.
Variable M : positive.

Definition cos_ticks (k : Z) : R := cos (IZR k * PI / (2 * IZR (Zpos M))).

Lemma ticks_positive : 0 < IZR (Zpos M).
Proof. now apply IZR_lt. Qed.

Ltac same_angle := f_equal; pose proof ticks_positive; to_reals; field; lra.

Definition folded (k : Z) (q : Q) : terms :=
  match (Z.abs k ?= Zpos M)%Z with
  | Lt => [(Z.abs k, q)]
  | Eq => []
  | Gt => [((2 * Zpos M - Z.abs k)%Z, (- q)%Q)]
  end.

Lemma folded_ok k q : worth cos_ticks (folded k q) = Q2R q * cos_ticks k.
Proof.
  assert (even : cos_ticks k = cos_ticks (Z.abs k)).
  { destruct (Z.abs_eq_or_opp k) as [-> | ->]; [easy|].
    unfold cos_ticks. rewrite <- cos_neg. same_angle. }
  rewrite even. unfold folded, worth.
  destruct (Z.compare_spec (Z.abs k) (Zpos M)) as [->| |]; cbn [sum fst snd].
  - replace (cos_ticks (Zpos M)) with 0; [ring|]. rewrite <- cos_PI2. unfold cos_ticks. same_angle.
  - ring.
  - replace (cos_ticks (2 * Zpos M - Z.abs k)) with (- cos_ticks (Z.abs k));
      [rewrite Q2R_opp; ring|].
    unfold cos_ticks. rewrite <- Rtrigo_facts.cos_pi_minus. same_angle.
Qed.

Definition cos_times (j k : Z) (q : Q) : terms :=
  if (j =? 0)%Z then [(k, q)]
  else if (k =? 0)%Z then [(j, q)]
  else let half := (q * (1 # 2))%Q in merge (folded (j - k) half) (folded (j + k) half).

Lemma cos_no_ticks : cos_ticks 0 = 1.
Proof. rewrite <- cos_0. unfold cos_ticks. same_angle. Qed.

Lemma cos_times_ok j k q : worth cos_ticks (cos_times j k q) = Q2R q * (cos_ticks j * cos_ticks k).
Proof.
  unfold cos_times. destruct (Z.eqb_spec j 0) as [->|_]; [|destruct (Z.eqb_spec k 0) as [->|_]].
  1, 2: unfold worth; cbn [sum fst snd]; rewrite cos_no_ticks; ring.
  rewrite merge_ok, !folded_ok, Q2R_mult. unfold cos_ticks, Rdiv. to_reals.
  rewrite !Rmult_plus_distr_r, !Rmult_minus_distr_r, cos_plus, cos_minus.
  change (Q2R (1 # 2)) with (1 * / 2). lra.
Qed.

(* c cos (q pi), if that angle is a whole number of ticks. *)
Definition cos_of (c q : Q) : option terms :=
  let k := (Qnum q * (2 * Zpos M) / QDen q)%Z in
  if Qeq_bool q (k # 2 * M) then Some (folded k c) else None.

Lemma cos_of_ok c q ts : cos_of c q = Some ts -> worth cos_ticks ts = Q2R c * cos (Q2R q * PI).
Proof.
  unfold cos_of. generalize (Qnum q * (2 * Zpos M) / QDen q)%Z. intro k.
  destruct (Qeq_bool _ _) eqn:whole; [|easy]. intros [= <-].
  apply Qeq_bool_eq, Qeq_eqR in whole. rewrite folded_ok, whole. f_equal.
  unfold cos_ticks, Q2R. cbn [Qnum Qden]. rewrite Pos2Z.inj_mul. same_angle.
Qed.

Definition in_quadrant (k : Z) : bool := (0 <=? k)%Z && (k <? Zpos M)%Z.

Lemma in_quadrant_ok k : in_quadrant k = true -> 0 < cos_ticks k.
Proof.
  intros [low%Z.leb_le%IZR_le high%Z.ltb_lt%IZR_lt]%andb_prop. pose proof PI_RGT_0.
  destruct (share_of (IZR k) (IZR (Zpos M))) as (t & range & part); [lra|].
  unfold cos_ticks. replace (IZR k * PI / _) with (t * (PI / 2)) by (rewrite part; field; lra).
  assert (t < 1) by nra. apply cos_gt_0; nra.
Qed.

(* Closed forms write 2 cos (pi / 4) as sqrt 2, and 2 cos (pi / 6) as sqrt 3. *)
Definition root_by_cosines (z : Z) : option terms :=
  match cos_of 2 (1 # 4), cos_of 2 (1 # 6) with
  | Some two, Some three =>
      if (z =? 2)%Z then Some two
      else if (z =? 3)%Z then Some three
      else match two, three with
           | [(j, p)], [(k, q)] => if (z =? 6)%Z then Some (cos_times j k (p * q)) else None
           | _, _ => None
           end
  | _, _ => None
  end.

Lemma root_by_cosines_ok z ts : root_by_cosines z = Some ts -> worth cos_ticks ts = sqrt (IZR z).
Proof.
  unfold root_by_cosines.
  destruct (cos_of 2 (1 # 4)) as [two|] eqn:root2, (cos_of 2 (1 # 6)) as [three|] eqn:root3;
    try easy.
  apply cos_of_ok in root2, root3. rewrite Q2R_whole in *.
  replace (Q2R (1 # 4) * PI) with (PI / 4) in root2 by (unfold Q2R; cbn; lra).
  replace (Q2R (1 # 6) * PI) with (PI / 6) in root3 by (unfold Q2R; cbn; lra).
  rewrite cos_PI4 in root2. rewrite cos_PI6 in root3.
  replace (2 * (1 / sqrt 2)) with (sqrt 2) in root2
    by (rewrite <- (sqrt_sqrt 2) at 2 by lra; field; apply sqrt2_neq_0).
  replace (2 * (sqrt 3 / 2)) with (sqrt 3) in root3 by field.
  destruct (Z.eqb_spec z 2); [congruence|]. destruct (Z.eqb_spec z 3); [congruence|].
  destruct two as [|[j p] []], three as [|[k q] []], (Z.eqb_spec z 6) as [->|]; try easy.
  intros [= <-]. replace 6 with (2 * 3) by ring.
  rewrite cos_times_ok, Q2R_mult, sqrt_mult, <- root2, <- root3 by lra. unfold worth. cbn. ring.
Qed.

Definition cosines (primes : list Z) : system := {|
  unit_key := 0;
  times := cos_times;
  root := root_by_cosines;
  cosine := cos_of 1;
  positive_key := in_quadrant;
  multipliers := map (fun p => Zpos M - 2 * Zpos M / p)%Z primes;
|}.

Lemma cosines_lawful primes : exists basis, lawful (cosines primes) basis.
Proof.
  exists cos_ticks. split.
  - exact cos_no_ticks.
  - exact cos_times_ok.
  - exact root_by_cosines_ok.
  - intros q ts ->%cos_of_ok. rewrite Q2R_whole. ring.
  - exact in_quadrant_ok.
Qed.

End Cosines.
